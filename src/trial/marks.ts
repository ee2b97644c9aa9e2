/** What the checklist marks in a night. The pages share this file. */
import type { Command } from '../protocol/commands.js';

export const BASELINE = 'Baseline';
export const BASELINE_DISCARDED = 'Baseline discarded';
export const LIGHTS_OFF = 'Lights off';
export const BIOCALIBRATION = 'Biocalibration: ';

/** What the sleeper is asked to do, so that a scorer later knows how each looks in this person. */
export const BIOCALIBRATION_TASKS = [
  'eyes open',
  'eyes closed',
  'look left and right',
  'look up and down',
  'blink five times',
  'grit the teeth',
] as const;

export const MARKS = [
  BASELINE,
  BASELINE_DISCARDED,
  ...BIOCALIBRATION_TASKS.map((task) => BIOCALIBRATION + task),
  LIGHTS_OFF,
];

export function commandOfMark(text: string): Command {
  if (text === BASELINE) return { type: 'baseline' };
  return text === BASELINE_DISCARDED ? { type: 'discard_baseline' } : { type: 'marker', text };
}
