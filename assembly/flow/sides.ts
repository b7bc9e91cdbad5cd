import { List } from "../../src/layout/flow";
import { Column } from "../column";
import { modeAbove, modeBelow } from "../switching/cells";
import { Vec } from "../vec";
import { guardModeSlot, list } from "./shape";

enum Tie {
  Leader,
  Follower,
  Edge,
  /** 1 if the follower's level rises with the leader's, else 0. */
  IsAlike,
  Length,
}

/**
 * Puts guards on one side of an edge. One threshold may be written in several ways, as N > 40 and N/K > 0.4 are,
 * so a guard can have followers, which change sides with it.
 */
export class Sides {
  private readonly ties: Vec = new Vec();

  constructor(private readonly modes: Column) {}

  clear(): void {
    this.ties.length = 0;
  }

  tie(leader: i32, follower: i32, edge: f64, isAlike: bool): void {
    this.ties.push(leader);
    this.ties.push(follower);
    this.ties.push(edge);
    this.ties.push(<f64>isAlike);
  }

  untie(leader: i32): void {
    const ties = this.ties;
    for (let at = ties.length - Tie.Length; at >= 0; at -= Tie.Length) {
      if (ties[at + Tie.Leader] !== leader) continue;
      ties.length -= Tie.Length;
      for (let field = 0; field < Tie.Length; field++) ties[at + field] = ties[ties.length + field];
    }
  }

  /** Or -1. */
  leaderOf(guard: i32): i32 {
    for (let at = 0; at < this.ties.length; at += Tie.Length)
      if (this.ties[at + Tie.Follower] === guard) return <i32>this.ties[at + Tie.Leader];
    return -1;
  }

  isAbove(guard: i32, edge: f64): bool {
    return this.modes[guardModeSlot + guard] === modeAbove(<i32>list(List.Guards)[guard], edge);
  }

  choose(guard: i32, edge: f64, isAbove: bool): void {
    const ties = this.ties;
    this.set(guard, edge, isAbove);
    for (let at = 0; at < ties.length; at += Tie.Length) {
      if (ties[at + Tie.Leader] !== guard) continue;
      this.set(<i32>ties[at + Tie.Follower], ties[at + Tie.Edge], isAbove === (ties[at + Tie.IsAlike] !== 0));
    }
  }

  private set(guard: i32, edge: f64, isAbove: bool): void {
    const kind = <i32>list(List.Guards)[guard];
    this.modes[guardModeSlot + guard] = isAbove ? modeAbove(kind, edge) : modeBelow(kind, edge);
  }
}
