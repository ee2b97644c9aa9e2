/** How this browser shows a night. None of it reaches the loop. */
import type { Chosen } from '../common/preferences.js';
import { EEG_CHOICES } from '../eeg/choices.js';

/** The first choice of each is its default. */
export const CHOICES = {
  ...EEG_CHOICES,
  rowUv: [150, 20, 30, 50, 75, 100, 200, 300, 500, 1000],
  scalp: ['sigma', 'quality'],
  pages: [false, true],
} as const;

export type Settings = Chosen<typeof CHOICES>;
