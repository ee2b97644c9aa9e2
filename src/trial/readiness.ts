/** What a keeper should see to before the data are frozen. None of it tells a condition. */
import { listed } from '../core/wording.js';
import { auditOf, misfitOf, tornLinesOf } from './audit.js';
import { GUESSERS } from './questions.js';
import { type Night, type Trial, logOf } from './ledger/state.js';
import type { LOOSE_KINDS } from './loose-kinds.js';
import { archiveOf, idOf, listVisits, titleOf } from './nights.js';
import { outcomeNames } from './outcomes.js';
import { standingOf, stateOf } from './progress.js';
import { scoringsOf } from './scorings.js';

export interface Loose {
  readonly kind: (typeof LOOSE_KINDS)[number][0];
  /** The night that it concerns, if it concerns one. */
  readonly night: { readonly id: string; readonly title: string } | null;
  readonly text: string;
}

export interface Expected {
  /** The primary endpoint, if it is an outcome. */
  readonly outcome: string | null;
  /** What makes a night a poor one, as far as it has been verified. */
  readonly faultsOf: (night: Night) => readonly string[];
}

const UNFINISHED: Partial<Record<ReturnType<typeof stateOf>, string>> = {
  running: 'It is being recorded.',
  'cut-off': 'It was cut off. Resume it, or close it as it is.',
};

function doubtsOf(trial: Trial, night: Night, { faultsOf }: Expected): string[] {
  const own = trial.log.filter((logged) => logged.night === night).map(({ entry }) => entry);
  const wasRepeated = trial.slept.some(
    ({ kind, subject, visit }) => kind === 'aside' && subject === night.subject && visit === night.visit,
  );
  const { ranAs } = night.began ?? {};
  const texts = [
    own.some((entry) => entry.type === 'found' && !entry.beforeLedger) &&
      'It was found on the disk, and its start is not in the ledger.',
    ranAs &&
      (ranAs.person.subject !== night.subject || ranAs.visit !== night.visit) &&
      `It ran the condition of ${ranAs.person.subject}, visit ${ranAs.visit}, and is analysed as it ran.`,
    wasRepeated &&
      own.findLast(({ type }) => type === 'outcomes')?.by === 'outcomes.json' &&
      'Its outcomes are from an earlier release, and may be those of the night that was set aside.',
  ];
  return [...faultsOf(night), ...texts.filter((text) => typeof text === 'string')];
}

/** An earlier release let text and numbers into one column. */
function strayTexts(night: Night, all: readonly Night[]): string[] {
  return [...night.outcomes]
    .filter(
      ([name, value]) =>
        typeof value === 'string' && all.some(({ outcomes }) => typeof outcomes.get(name) === 'number'),
    )
    .map(([name, value]) => `Its ${name} is "${value}", where others have a number.`);
}

export function looseEndsOf(trial: Trial, expected: Expected): Loose[] {
  const visits = listVisits(trial).filter((night) => standingOf(trial, night) === null);
  const names = [...new Set([...(expected.outcome === null ? [] : [expected.outcome]), ...outcomeNames(visits)])];
  const guessers = GUESSERS.filter((who) => logOf(trial, 'guessed').some(({ entry }) => entry.who === who));
  const ofNight = (night: Night): [Loose['kind'], string][] => {
    if (!night.began) return [['missing', 'It has not been recorded. Record it, or mark it as missed.']];
    const unfinished = UNFINISHED[stateOf(trial, night)];
    if (unfinished) return [['doubt', unfinished]];
    if (misfitOf(trial, night) !== null) return [];
    const { saved, doubts } = scoringsOf(night, archiveOf(trial.lab, night));
    const unscored =
      saved.length === 0 && !night.scorers ? ['Nobody has scored it, so it will be staged automatically.'] : [];
    const lacking = [
      ...names.filter((name) => !night.outcomes.has(name)),
      ...guessers.flatMap((who) => (night.guesses[who] === undefined ? `the ${who}'s guess` : [])),
    ];
    const as = (kind: Loose['kind'], texts: readonly string[]): [Loose['kind'], string][] =>
      texts.map((text) => [kind, text]);
    return [
      ...as('unscored', [...unscored, ...doubts]),
      ...as('missing', lacking.length > 0 ? [`It lacks ${listed(lacking)}.`] : []),
      ...as('doubt', [...doubtsOf(trial, night, expected), ...strayTexts(night, visits)]),
    ];
  };
  return [
    ...[...auditOf(trial), ...tornLinesOf(trial)].map((text): Loose => ({ kind: 'doubt', night: null, text })),
    ...visits.flatMap((night) =>
      ofNight(night).map(([kind, text]) => ({ kind, night: { id: idOf(night), title: titleOf(night) }, text })),
    ),
  ];
}
