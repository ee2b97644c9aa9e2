/** The headings under which a trial's loose ends are listed. The pages share this file. */
export const LOOSE_KINDS = [
  ['unscored', 'Unscored'],
  ['missing', 'Missing'],
  ['doubt', 'In doubt'],
] as const;
