/** Where a trial's data or their analysis depart from its record. */
import { counted, listed } from '../../core/wording.js';
import type { Design } from '../statistics/design.js';
import type { StudyNight } from '../study/study.js';
import { nightTitle } from '../study/title.js';
import type { TrialAccount } from './account.js';

const MOST_NAMED = 6;

const named = (nights: readonly { readonly subject: string; readonly night: string | number | null }[]): string =>
  listed(
    nights.map(({ subject, night }) => nightTitle({ subject, night: String(night) })),
    MOST_NAMED,
  );

/** What was changed once the data should have stood still, the gravest first. */
export function lateChangeWarnings({ history: { lateChanges }, nights, added }: TrialAccount): string[] {
  const unblinded = lateChanges.filter(({ afterUnblinding }) => afterUnblinding).length;
  const frozen = lateChanges.length - unblinded;
  const removed = nights.filter(({ fate }) => fate === 'removed');
  const edits = [
    removed.length > 0 && `lacks ${named(removed)}`,
    added.length > 0 && `has ${named(added)} added or altered`,
  ].filter(Boolean);
  return [
    unblinded > 0 &&
      `The trial's record has ${counted(unblinded, 'change')} after unblinding, when the conditions could be known.`,
    edits.length > 0 &&
      `The study table is not as it was at unblinding: it ${edits.join(', and ')}. The trial's record gives no reason.`,
    frozen > 0 && `The trial's record has ${counted(frozen, 'change')} after freezing and before unblinding.`,
  ].flatMap((warning) => warning || []);
}

/** @param outsideArms See `nightsOutsideArms`. */
export function accountWarnings(
  account: TrialAccount,
  { trial }: Design,
  outsideArms: readonly StudyNight[],
): string[] {
  const { design } = account.history;
  return [
    ...lateChangeWarnings(account),
    outsideArms.length > 0 &&
      `Nobody can be in two arms, so nights that ran another arm's condition are left out of the tests: ${named(outsideArms)}.`,
    design === 'crossover' &&
      trial?.kind === 'parallel' &&
      'The trial was allocated as a crossover, but nobody has two conditions here, so it is analysed as a parallel trial.',
  ].flatMap((warning) => warning || []);
}
