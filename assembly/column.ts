/** One lane of a block, by slot. It is only an address, so it costs nothing to make or pass. */
@unmanaged
@final
export class Column {
  @inline
  static at(address: usize): Column {
    return changetype<Column>(address);
  }

  @inline
  @operator("[]")
  get(slot: i32): f64 {
    return load<f64>(changetype<usize>(this) + ((<usize>slot) << 4));
  }

  @inline
  @operator("[]=")
  set(slot: i32, value: f64): void {
    store<f64>(changetype<usize>(this) + ((<usize>slot) << 4), value);
  }

  /** The address of the pair that the lane belongs to, as a model's function takes it. */
  @inline
  get pair(): usize {
    return changetype<usize>(this) & ~15;
  }

  /** The same lane from `slot` on. */
  @inline
  from(slot: i32): Column {
    return Column.at(changetype<usize>(this) + ((<usize>slot) << 4));
  }

  @inline
  copy(source: Column, count: i32): void {
    for (let slot = 0; slot < count; slot++) this[slot] = source[slot];
  }

  @inline
  fill(value: f64, count: i32): void {
    for (let slot = 0; slot < count; slot++) this[slot] = value;
  }
}
