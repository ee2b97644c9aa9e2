import type { Chosen } from '../../common/preferences.js';
import { EEG_CHOICES } from '../../eeg/choices.js';

/** The first choice of each is its default: here, what the AASM's manual recommends. */
export const CHOICES = {
  ...EEG_CHOICES,
  montage: ['scoring', 'recorded', 'average', 'mastoids', 'bipolar'],
  uvPerMm: [7, 1, 2, 3, 5, 10, 15, 20, 30, 50, 100],
  negativeUp: [true, false],
  /** A row of the sigma band in the scorer's view. */
  sigmaRow: [false, true],
  /** What a drag over the EEG marks. */
  tool: ['arousals', 'artifacts', 'measure'],
  fill: [false, true],
} as const;

export type Settings = Chosen<typeof CHOICES>;
