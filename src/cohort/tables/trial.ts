/** The tables of a trial's record. */
import { type ResultTable, tableOf } from '../../analysis/table.js';
import type { Cell } from '../../formats/tsv.js';
import { NO_GUESS } from '../../trial/questions.js';
import type { TrialAccount } from '../account/account.js';
import type { Flow, FlowBranch, FlowPeriod, Loss } from '../account/flow.js';
import type { StudyAnalysis } from '../result.js';

const yesOrNo = (is: boolean): string => (is ? 'yes' : 'no');

/** A question mark would be read back as a missing value. No condition's name can have brackets. */
const guessCell = (guess?: string): Cell => (guess === NO_GUESS ? '(cannot tell)' : guess);

const ABOUT = {
  subject: ({ subject }: { readonly subject: string | null }) => subject,
  visit: ({ visit }: { readonly visit: number | null }) => visit,
};

function flowTable({ enrolled, branches, added, analysed }: Flow): ResultTable {
  const lost = (prefix: string, losses: readonly Loss[]): Cell[][] =>
    losses.map(({ fate, reasons }) => [`${prefix}: ${fate}`, reasons.length]);
  const ofPeriod = (period: FlowPeriod): Cell[][] =>
    [
      ['planned', period.planned],
      ...lost('not slept', period.notSlept),
      ['repeats', period.repeats],
      ['received', period.received],
      ...lost('not analysed', period.lost),
      ['analysed', period.analysed],
    ].map((cells) => [period.visit, period.condition, 'nights', ...cells]);
  const ofPeople = (step: string, count: number): Cell[] => [null, null, 'people', step, count];
  const ofBranch = (branch: FlowBranch): Cell[][] =>
    [
      ofPeople('allocated', branch.allocated),
      ...branch.periods.flatMap(ofPeriod),
      ofPeople('not analysed: withdrawn', branch.withdrawn.length),
      ofPeople('not analysed: no night', branch.withoutNights),
      ofPeople('analysed', branch.analysed),
    ].map((cells) => [branch.conditions.join(' > '), ...cells]);
  const inAll = (step: string, counts: Flow['analysed']): Cell[][] =>
    Object.entries(counts).map(([unit, count]) => [null, null, null, unit, step, count]);
  return {
    file: 'trial_flow.tsv',
    header: ['allocation', 'visit', 'condition', 'unit', 'step', 'n'],
    rows: [
      [null, ...ofPeople('enrolled', enrolled)],
      ...branches.flatMap(ofBranch),
      ...inAll('added', added),
      ...inAll('analysed', analysed),
    ],
  };
}

function nightTable({ history, nights, added }: TrialAccount): ResultTable {
  const sequences = new Map(history.people.map(({ subject, sequence }) => [subject, sequence]));
  const unknown = { visit: null, received: true, dose: null, guesses: null, scorers: null };
  return tableOf('trial_nights.tsv', [...nights, ...added.map((night) => ({ ...night, ...unknown }))], {
    ...ABOUT,
    night: ({ night }) => night,
    allocated: ({ subject, visit }) => visit && sequences.get(subject)?.[visit - 1],
    condition: ({ condition }) => condition,
    received: ({ received }) => yesOrNo(received),
    fate: ({ fate }) => fate,
    reason: ({ reason }) => reason,
    stimuli: ({ dose }) => dose?.stimuli,
    shams: ({ dose }) => dose?.shams,
    undelivered: ({ dose }) => dose?.undelivered,
    level_min_db: ({ dose }) => dose && Math.min(...dose.levelsDb),
    level_max_db: ({ dose }) => dose && Math.max(...dose.levelsDb),
    sleeper_guess: ({ guesses }) => guessCell(guesses?.sleeper),
    technician_guess: ({ guesses }) => guessCell(guesses?.technician),
    scorers: ({ scorers }) => scorers?.join(', '),
  });
}

export function trialTables({ account }: StudyAnalysis): ResultTable[] {
  if (!account) return [];
  const { history, flow, doses, guesses } = account;
  const guessed = guesses.flatMap(({ guesser, condition, counts }) =>
    counts.map((count) => ({ guesser, condition, ...count })),
  );
  return [
    flowTable(flow),
    nightTable(account),
    tableOf('trial_deviations.tsv', history.deviations, { ...ABOUT, deviation: ({ text }) => text }),
    tableOf('trial_adverse_events.tsv', history.adverseEvents, {
      ...ABOUT,
      condition: ({ condition }) => condition,
      severity: ({ severity }) => severity,
      serious: ({ serious }) => yesOrNo(serious),
      event: ({ text }) => text,
      utc: ({ utc }) => utc,
      by: ({ by }) => by,
    }),
    tableOf('trial_dose.tsv', doses, {
      condition: ({ condition }) => condition,
      analysed: ({ analysed }) => yesOrNo(analysed),
      nights: ({ nights }) => nights,
      stimuli_mean: ({ stimuli }) => stimuli.mean,
      stimuli_min: ({ stimuli }) => stimuli.least,
      stimuli_max: ({ stimuli }) => stimuli.most,
      shams_mean: ({ shams }) => shams.mean,
      shams_min: ({ shams }) => shams.least,
      shams_max: ({ shams }) => shams.most,
      undelivered: ({ undelivered }) => undelivered,
      level_min_db: ({ levelsDb }) => levelsDb.least,
      level_max_db: ({ levelsDb }) => levelsDb.most,
    }),
    tableOf('trial_guesses.tsv', guessed, {
      guesser: ({ guesser }) => guesser,
      condition: ({ condition }) => condition,
      guess: ({ guess }) => guessCell(guess),
      nights: ({ nights }) => nights,
    }),
    tableOf('trial_blinding.tsv', guesses, {
      guesser: ({ guesser }) => guesser,
      condition: ({ condition }) => condition,
      n: ({ nights }) => nights,
      not_asked: ({ unasked }) => unasked,
      blinding_index: ({ index }) => index.value,
      ci_low: ({ index }) => index.interval[0],
      ci_high: ({ index }) => index.interval[1],
    }),
    tableOf('trial_changes.tsv', history.lateChanges, {
      ...ABOUT,
      after: ({ afterUnblinding }) => (afterUnblinding ? 'unblinding' : 'freezing'),
      change: ({ text }) => text,
      reason: ({ reason }) => reason,
      utc: ({ utc }) => utc,
      by: ({ by }) => by,
    }),
  ];
}
