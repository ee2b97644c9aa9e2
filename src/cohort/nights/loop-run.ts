/** How the loop ran in each night, and which protocols are replayed on the nights that had no stimuli. */
import { hash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { mayHaveStimulated } from '../../analysis/marks/triggers.js';
import type { ProtocolToReplay } from '../../analysis/stimulation/virtual-shams.js';
import { MODEL_FILE } from '../../archive/files.js';
import type { Archive } from '../../archive/reader.js';
import type { Protocol } from '../../protocol/schema.js';

export interface LoopRun extends Required<ProtocolToReplay> {
  readonly stimulated: boolean;
  readonly triggerCount: number;
}

/** These do not bear on which moments are chosen. */
const BESIDE_THE_RULES: readonly string[] = [
  '$schema',
  'formatVersion',
  'name',
  'description',
  'seed',
  'blinded',
  'model',
  'shamShare',
  'sound',
  'maxLatenessSeconds',
  'staleSeconds',
] satisfies (keyof Protocol)[];

/** Null while the night is concealed. */
export function loopRunOf({ path, about, events, concealed }: Archive): LoopRun | null {
  if (concealed) return null;
  const model = join(path, MODEL_FILE);
  const followsScoring = about.hypnogram !== null;
  const choosing = Object.entries(about.protocol).filter(([field]) => !BESIDE_THE_RULES.includes(field));
  const rules = JSON.stringify([choosing.sort(), followsScoring, JSON.parse(readFileSync(model, 'utf8'))]);
  const labelsOf = (indexes: readonly number[]): string[] => indexes.map((index) => about.channels[index].label);
  const triggers = events.flatMap(({ type, trigger }) =>
    trigger ? { condition: type === 'sham' ? type : ('stim' as const), delivery: trigger.delivery } : [],
  );
  return {
    rules: hash('sha256', rules).slice(0, 12),
    protocol: { ...about.protocol, model },
    followsScoring,
    channels: labelsOf(about.montage.channels),
    reference: labelsOf(about.montage.reference),
    stimulated: triggers.some(mayHaveStimulated),
    triggerCount: triggers.length,
  };
}

/** A study with more has no two nights alike, and each replay takes seconds. */
const MOST_REPLAYED = 8;

interface Run {
  readonly subject: string;
  readonly loop?: LoopRun | null;
}

/**
 * The protocols of a person's stimulated nights, for another night of theirs. Someone who was never stimulated, as in
 * the sham arm of a trial, gets everyone else's. A night needs no replay of the rules by which it had triggers itself.
 */
export function protocolsFor(night: Run, all: readonly Run[]): LoopRun[] {
  if (night.loop?.stimulated) return [];
  const stimulated = all.filter(({ loop }) => loop?.stimulated);
  const own = stimulated.filter(({ subject }) => subject === night.subject);
  const runs = (own.length > 0 ? own : stimulated).flatMap(({ loop }) => loop ?? []);
  const had = night.loop?.triggerCount ? night.loop.rules : null;
  return runs
    .filter(({ rules }, i) => rules !== had && runs.findIndex((other) => other.rules === rules) === i)
    .slice(0, MOST_REPLAYED);
}
