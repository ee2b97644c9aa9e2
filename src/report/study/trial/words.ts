import type { Fate } from '../../../cohort/account/fates.js';

export const FATE_WORDS: Record<Fate, string> = {
  analysed: 'Analysed',
  missed: 'Missed',
  due: 'Not slept, no reason',
  withdrawn: 'Withdrawn',
  'set-aside': 'Set aside for a repeat',
  excluded: 'Excluded',
  unreadable: 'Unreadable',
  removed: 'Removed from the table',
  failed: 'Analysis failed',
  'left-out': 'Left out of the tests',
};
