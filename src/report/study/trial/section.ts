/** The section on what happened in a trial. */
import type { TrialAccount } from '../../../cohort/account/account.js';
import type { Extent, Guesses, Harms } from '../../../cohort/account/by-condition.js';
import type { TrialNight } from '../../../cohort/account/fates.js';
import type { StudyAnalysis } from '../../../cohort/result.js';
import { minuteOf } from '../../../core/clock.js';
import { fixed } from '../../../core/wording.js';
import { sum } from '../../../dsp/descriptive.js';
import { NO_GUESS, SEVERITIES } from '../../../trial/questions.js';
import { type Content, html } from '../../kit/markup.js';
import { type Section, bullets, note } from '../../kit/page.js';
import { type Column, type TableOptions, table } from '../../kit/table.js';
import { capitalised } from '../words.js';
import { flowFigures } from './flow-figure.js';
import { FATE_WORDS } from './words.js';

interface About {
  readonly subject: string | null;
  readonly visit: number | null;
}

/** What users wrote may run from right to left, or have no space at which to break. */
const written = <Row>(head: string, cell: (row: Row) => string | null): Column<Row> => ({
  head,
  cell: (row) => html`<bdi>${cell(row)}</bdi>`,
  words: true,
});

const plain = <Row>(head: string, cell: (row: Row) => string): Column<Row> => ({ head, cell, words: true });

const ABOUT: Column<About>[] = [
  written('Subject', ({ subject }) => subject ?? 'all'),
  plain('Visit', ({ visit }) => String(visit ?? '–')),
];

/** That there were none is a result too. */
function tableOrNone<Row>(
  rows: readonly Row[],
  columns: readonly Column<Row>[],
  { none, ...options }: TableOptions<Row> & { readonly none: string },
): Content {
  if (rows.length > 0) return table(rows, columns, options);
  return html`<div class="table">
    <h3>${options.title}</h3>
    <p>${none}</p>
  </div>`;
}

function changeTable({ history: { lateChanges, frozenUtc, unblindedUtc } }: TrialAccount): Content {
  const dates = `The data were frozen at ${minuteOf(frozenUtc)} and unblinded at ${minuteOf(unblindedUtc)}, in UTC.`;
  return tableOrNone(
    lateChanges,
    [
      plain('After', ({ afterUnblinding }) => (afterUnblinding ? 'unblinding' : 'freezing')),
      ...ABOUT,
      written('Change', ({ text }) => text),
      written('Reason', ({ reason }) => reason),
      written('By', ({ by }) => by),
      plain('When', ({ utc }) => (utc === null ? 'found on the disk' : minuteOf(utc))),
    ],
    {
      title: 'Changes after freezing and after unblinding',
      none: `The trial's record has none. ${dates}`,
      note: dates,
      strong: ({ afterUnblinding }) => afterUnblinding,
    },
  );
}

function lossTable({ nights, added }: TrialAccount): Content {
  const rows = [
    ...nights
      .filter(({ fate }) => fate !== 'analysed' && fate !== 'set-aside')
      .map((night) => ({ ...night, what: FATE_WORDS[night.fate] })),
    ...added.map((row) => ({ ...row, visit: null, what: `Added as night ${row.night}. ${FATE_WORDS[row.fate]}` })),
  ];
  return tableOrNone(
    rows,
    [
      ...ABOUT,
      written('Condition', ({ condition }) => condition),
      plain('What happened', ({ what }) => what),
      written('Reason', ({ reason }) => reason),
    ],
    {
      title: `Nights that were not analysed${added.length > 0 ? ', or were added' : ''}`,
      none: 'Every visit has a night in the tests.',
    },
  );
}

function withdrawalTable({ history: { people } }: TrialAccount): Content {
  const rows = people.flatMap(({ withdrawn, ...person }) => (withdrawn ? { ...person, ...withdrawn } : []));
  if (rows.length === 0) return null;
  return table(
    rows,
    [
      written('Subject', ({ subject }) => subject),
      written('Reason', ({ reason }) => reason),
      written('Noted by', ({ by }) => by),
      plain('When (UTC)', ({ utc }) => minuteOf(utc)),
    ],
    { title: 'Withdrawals' },
  );
}

function repeatTable({ nights }: TrialAccount): Content {
  const repeatOf = ({ subject, visit }: TrialNight): string => {
    const repeat = nights.findLast((one) => one.subject === subject && one.visit === visit && one.fate !== 'set-aside');
    if (repeat?.fate === 'analysed') return `Analysed as night ${repeat.night}`;
    return FATE_WORDS[repeat?.fate ?? 'due'];
  };
  return tableOrNone(
    nights.filter(({ fate }) => fate === 'set-aside'),
    [
      ...ABOUT,
      written('Condition', ({ condition }) => condition),
      written('Why it was set aside', ({ reason }) => reason),
      plain("The visit's last repeat", repeatOf),
    ],
    {
      title: 'Repeated nights',
      none: 'No night was set aside and repeated.',
      note: "A night that was set aside is in no test. A night's number is its place in the order slept.",
    },
  );
}

function deviationTable({ history: { deviations } }: TrialAccount): Content {
  return tableOrNone(deviations, [...ABOUT, written('Deviation', ({ text }) => text)], {
    title: 'Deviations',
    none: 'None was recorded.',
  });
}

function harmTables({ harms, history: { adverseEvents } }: TrialAccount): Content {
  const count = (head: string, of: (row: Harms) => number | undefined): Column<Harms> => ({
    head,
    cell: (row) => fixed(of(row), 0),
  });
  return [
    tableOrNone(
      adverseEvents.length > 0 ? harms : [],
      [
        written('Condition', ({ condition }) => condition ?? '(in no night)'),
        count('Nights received', ({ exposed }) => exposed?.nights),
        count('People', ({ exposed }) => exposed?.people),
        count('People with an event', ({ peopleAffected }) => peopleAffected),
        ...SEVERITIES.map((severity) => count(capitalised(severity), ({ bySeverity }) => bySeverity[severity])),
        count('Serious', ({ serious }) => serious),
      ],
      {
        title: 'Adverse events',
        none: 'None was recorded.',
        note: 'Every night counts, whether or not it was analysed. The serious events are among those counted by severity.',
        strong: ({ serious }) => serious > 0,
      },
    ),
    adverseEvents.length > 0 &&
      table(
        adverseEvents,
        [
          ...ABOUT,
          written('Condition', ({ condition }) => condition ?? '–'),
          plain('Severity', ({ severity, serious }) => (serious ? `${severity}, serious` : severity)),
          written('Event', ({ text }) => text),
          written('Noted by', ({ by }) => by),
          plain('When (UTC)', ({ utc }) => minuteOf(utc)),
        ],
        { title: 'Each adverse event', strong: ({ serious }) => serious },
      ),
  ];
}

function rangeOf({ least, most }: Omit<Extent, 'mean'>): string {
  const digits = (value: number): string => fixed(value, Number.isInteger(value) ? 0 : 1);
  return least < most ? `${digits(least)} to ${digits(most)}` : digits(least);
}

const meanAndRange = (extent: Extent): string =>
  extent.least < extent.most ? `${fixed(extent.mean, 1)} (${rangeOf(extent)})` : rangeOf(extent);

function doseTable({ doses }: TrialAccount): Content {
  return table(
    doses,
    [
      written('Condition', ({ condition, analysed }) => (analysed ? condition : `${condition} (not analysed)`)),
      { head: 'Nights', cell: ({ nights }) => String(nights) },
      { head: 'Stimuli a night', cell: ({ stimuli }) => meanAndRange(stimuli) },
      { head: 'Shams a night', cell: ({ shams }) => meanAndRange(shams) },
      { head: 'Undelivered in all', cell: ({ undelivered }) => fixed(undelivered, 0) },
      { head: 'Levels (dB)', cell: ({ levelsDb }) => rangeOf(levelsDb) },
    ],
    {
      title: 'Dose by condition',
      note: "A night's counts are given as the mean and the range, over the nights whose archives were opened. Levels are relative to the output's full scale, and are no sound pressure.",
    },
  );
}

function indexCell({ index: { value, interval } }: Guesses): string {
  if (Number.isNaN(value)) return 'n/a';
  return `${fixed(value, 2)} (${Number.isNaN(interval[0]) ? 'n/a' : interval.map((end) => fixed(end, 2)).join(' to ')})`;
}

/** A column for each of more would not fit a printed page. trial_guesses.tsv has them all. */
const MOST_GUESS_COLUMNS = 4;

function guessColumns(names: readonly string[]): Column<Guesses>[] {
  const column = (head: string, counts: (guess: string, truth: string) => boolean): Column<Guesses> => ({
    head,
    cell: (row) =>
      String(sum(row.counts.filter(({ guess }) => counts(guess, row.condition)).map(({ nights }) => nights))),
  });
  const made =
    names.length <= MOST_GUESS_COLUMNS
      ? names.map((name) => column(`Guessed\n${name}`, (guess) => guess === name))
      : [
          column('Guessed\nright', (guess, truth) => guess === truth),
          column('Guessed\nwrong', (guess, truth) => guess !== truth && guess !== NO_GUESS),
        ];
  return [...made, column('Cannot\ntell', (guess) => guess === NO_GUESS)];
}

function guessTable({ guesses, history: { conditions } }: TrialAccount): Content {
  const weight =
    conditions.length > 2
      ? `It is the share of right guesses less 1/${conditions.length - 1} of the share of wrong ones, which extends the index to ${conditions.length} conditions.`
      : 'It is the share of right guesses less that of wrong ones.';
  return tableOrNone(
    guesses,
    [
      plain('Who', ({ guesser }) => `${capitalised(guesser)}s`),
      written('True condition', ({ condition }) => condition),
      ...guessColumns(conditions.map(({ name }) => name)),
      { head: 'Not\nasked', cell: ({ unasked }) => String(unasked) },
      { head: 'Blinding index\n(95% interval)', cell: indexCell },
    ],
    {
      title: 'Guesses of the condition',
      none: 'None was recorded, so it is not known how well the blinding held.',
      note: `Every night that was slept counts. Bang's blinding index is 0 if guesses are right as often as by chance, and 1 if all are right. ${weight} People who always guess the same condition raise its index and lower the others. The interval takes the nights of one sleeper together; it is too narrow with few people, and missing where all guessed equally well.`,
    },
  );
}

/** For the findings. */
export function lateChangeNote(warnings: readonly string[]): Content {
  return (
    warnings.length > 0 &&
    note('alert', 'The data were changed after they were frozen.', [
      bullets(warnings),
      html`<a href="#section-1">The section on the trial</a> lists each change.`,
    ])
  );
}

export function trialSection({ account }: StudyAnalysis): Section | null {
  if (!account) return null;
  const { studyId, ledger } = account.history;
  return {
    title: 'The trial',
    shortTitle: 'Trial',
    parts: [
      ...flowFigures(account),
      changeTable(account),
      lossTable(account),
      withdrawalTable(account),
      repeatTable(account),
      deviationTable(account),
      harmTables(account),
      doseTable(account),
      guessTable(account),
      html`<p class="caption">
        This section is from trial.json, which tells the trial <code>${studyId}</code> up to entry ${ledger.entries} of
        its ledger, whose hash is <code>${ledger.hash}</code>.
      </p>`,
    ],
  };
}
