/** Draws who gets which condition at which visit. */
import { createHmac } from 'node:crypto';

export const DESIGNS = ['crossover', 'parallel'] as const;
export type Design = (typeof DESIGNS)[number];

/** A person's condition at each visit, by its index. */
export type Sequence = readonly number[];

/** A whole number from 0 up to, but without, `count`. */
type Draw = (count: number) => number;

/** A block holds from one to this many balanced sets. */
export const MOST_SETS = 3;

/** Williams 1949: each condition comes equally often at each visit, and equally often after each other one. */
function williamsSequences(count: number): Sequence[] {
  const first = Array.from({ length: count }, (_, i) => (i % 2 === 1 ? (i + 1) / 2 : (count - i / 2) % count));
  const square = first.map((_, shift) => first.map((condition) => (condition + shift) % count));
  return count % 2 === 0 ? square : [...square, ...square.map((row) => row.toReversed())];
}

/** The sequences that make one balanced set. */
export function sequencesOf(design: Design, conditionCount: number, visitCount: number): Sequence[] {
  if (design === 'crossover') return williamsSequences(conditionCount);
  return Array.from({ length: conditionCount }, (_, condition) => new Array<number>(visitCount).fill(condition));
}

function drawsFrom(seed: string, stratum: string): Draw {
  let turn = 0;
  return (count) => createHmac('sha256', seed).update(`${stratum} ${turn++}`).digest().readUIntBE(0, 6) % count;
}

/**
 * The places of one stratum, in shuffled blocks of mixed sizes, so that one person's sequence does not tell the next
 * one's. They follow from the seed, and are part of the ledger's format: a change here would move people.
 */
export class StratumSchedule {
  private readonly draw: Draw;
  private readonly places: Sequence[];
  private taken = 0;

  /** @param drawn Places that come before all others. */
  constructor(
    private readonly set: readonly Sequence[],
    seed: string,
    stratum: string,
    drawn: readonly Sequence[] = [],
  ) {
    this.draw = drawsFrom(seed, stratum);
    this.places = [...drawn];
  }

  /**
   * The places of the next people. Many who come together get blocks that end with them, which balances them. Those
   * who come by ones and twos do not, since their blocks would all be the smallest.
   */
  take(count: number): Sequence[] {
    const { set, places, draw } = this;
    const isGroup = count >= (this.taken === 0 ? 1 : 2) * set.length;
    this.taken += count;
    for (let wanted; (wanted = this.taken - places.length) > 0;) {
      const fitting = Math.min(MOST_SETS, Math.max(1, Math.floor(wanted / set.length)));
      const block = Array.from({ length: 1 + draw(isGroup && wanted > 1 ? fitting : MOST_SETS) }, () => set).flat();
      while (block.length > 0) places.push(...block.splice(draw(block.length), 1));
    }
    return places.slice(this.taken - count, this.taken);
  }
}
