// Samples as pure functions of a seed and an index, so that any thread or machine can produce any row.

/** One coordinate of a set of points in the open unit cube. */
export type Coordinate = (index: number) => number;

const LARGEST_BELOW_ONE = 1 - Number.EPSILON / 2;

/** The finaliser of MurmurHash3: a bijection of 32-bit words in which every bit affects every other. */
function mix(word: number): number {
  let x = Math.imul(word ^ (word >>> 16), 0x85ebca6b);
  x = Math.imul(x ^ (x >>> 13), 0xc2b2ae35);
  return (x ^ (x >>> 16)) >>> 0;
}

function hash(key: number, index: number): number {
  return mix(mix(index + 0x9e3779b9) ^ key);
}

function keyOf(seed: number, dimension: number, purpose: number): number {
  return hash(hash(mix(seed), dimension), purpose);
}

export function randomCoordinate(seed: number, dimension: number): Coordinate {
  const high = keyOf(seed, dimension, 0);
  const low = keyOf(seed, dimension, 1);
  return (index) => (hash(high, index) + ((hash(low, index) >>> 12) + 0.5) / 2 ** 20) / 2 ** 32;
}

/** Shuffles 0 to `size - 1` without storing them: a Feistel network, applied again until it lands in range. */
function permutation(key: number, size: number): (index: number) => number {
  const half = Math.max(3, Math.ceil((32 - Math.clz32(size - 1)) / 2));
  const mask = (1 << half) - 1;
  const roundKeys = Uint32Array.from({ length: 6 }, (_, round) => hash(key, round));
  return (index) => {
    let value = index;
    do {
      let left = value >>> half;
      let right = value & mask;
      for (let round = 0; round < roundKeys.length; round++) {
        const next = left ^ (mix(right ^ roundKeys[round]) & mask);
        left = right;
        right = next;
      }
      value = (left << half) | right;
    } while (value >= size);
    return value;
  };
}

/** Exactly one of the points falls in each of `size` equal strata. */
export function latinCoordinate(seed: number, dimension: number, size: number): Coordinate {
  const stratum = permutation(keyOf(seed, dimension, 2), size);
  const jitter = randomCoordinate(seed, dimension);
  return (index) => Math.min((stratum(index) + jitter(index)) / size, LARGEST_BELOW_ONE);
}

function nthPrime(n: number): number {
  const primes: number[] = [];
  for (let candidate = 2; primes.length <= n; candidate++) {
    if (primes.every((prime) => candidate % prime !== 0)) primes.push(candidate);
  }
  return primes[n];
}

/**
 * Halton's sequence with each digit shuffled (Owen, "A randomized Halton algorithm in R", 2017). It was preferred to
 * Sobol's because it needs no table of direction numbers and no particular number of points.
 */
export function haltonCoordinate(seed: number, dimension: number): Coordinate {
  const base = nthPrime(dimension);
  const shuffles: number[][] = [];
  for (let reach = 1; reach < 2 ** 32; reach *= base) {
    const shuffle = permutation(keyOf(seed, dimension, 3 + shuffles.length), base);
    shuffles.push(Array.from({ length: base }, (_, digit) => shuffle(digit)));
  }
  return (index) => {
    let rest = index;
    let weight = 1;
    let sum = 0;
    for (const shuffle of shuffles) {
      weight /= base;
      sum += shuffle[rest % base] * weight;
      rest = Math.floor(rest / base);
    }
    return sum + weight / 2;
  };
}

/**
 * Saltelli's scheme for Sobol indices. Each sample is `dimensions + 2` consecutive points: A, B, and then A with one
 * coordinate after another taken from B.
 */
export function saltelliCoordinate(seed: number, dimension: number, dimensions: number): Coordinate {
  const a = haltonCoordinate(seed, 2 * dimension);
  const b = haltonCoordinate(seed, 2 * dimension + 1);
  return (index) => {
    const place = index % (dimensions + 2);
    return (place === 1 || place === dimension + 2 ? b : a)((index - place) / (dimensions + 2));
  };
}
