/** How EEG is shown, on the dashboard and in the viewer. The first choice of each is its default. */
import type { Chosen } from '../common/preferences.js';

export const EEG_CHOICES = {
  /** The key channels, or a group of all channels by its number. */
  channels: ['key', 0, 1, 2, 3, 4, 5, 6, 7],
  montage: ['recorded', 'scoring', 'average', 'mastoids', 'bipolar'],
  windowSeconds: [30, 5, 10, 15, 60],
  highPassHz: [0.3, 0.1, 0.5, 1, 5],
  lowPassHz: [35, 15, 70, 0],
  notchHz: [0, 50, 60],
  negativeUp: [false, true],
} as const;

export type EegSettings = Chosen<typeof EEG_CHOICES>;

/** What the menus need of a page's preferences. */
export interface EegPreferences {
  readonly chosen: EegSettings;
  choose<Name extends keyof EegSettings>(name: Name, value: (typeof EEG_CHOICES)[Name][number]): void;
}

/** 0, for off, comes last. */
export const ascending = <Value extends number>(values: readonly Value[]): Value[] =>
  values.toSorted((a, b) => (a || Infinity) - (b || Infinity));

/** The scale that draws a trace so many steps larger, or the same one at the end of the choices. */
export function steppedScale<Scale extends number>(choices: readonly Scale[], scale: Scale, steps: number): Scale {
  const inOrder = ascending(choices);
  return inOrder[inOrder.indexOf(scale) - steps] ?? scale;
}
