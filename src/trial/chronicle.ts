/** A trial's history, from its ledger and from the nights as they were opened. */
import { dayOf } from '../core/clock.js';
import { InputError } from '../core/errors.js';
import { type Cell, formatCell } from '../formats/tsv.js';
import { auditOf } from './audit.js';
import { digestsAt } from './digests.js';
import type { HistoryNight, TrialHistory } from './history.js';
import { concerning, lateChangesOf } from './late-changes.js';
import { readChain } from './ledger/file.js';
import { type Logged, type Night, type Place, type Trial, logOf } from './ledger/state.js';
import { isOfTrial, listVisits } from './nights.js';
import type { Opened } from './opening.js';
import { outcomeNames } from './outcomes.js';
import { type StoredCondition, allocationOf, balancedSet, findPerson, findPlace, scheduleOf } from './places.js';
import { standingOf } from './progress.js';
import { MOST_SETS } from './schedule.js';
import { describeStimulus } from './stimulus.js';

export type Openings = ReadonlyMap<Night, Opened | InputError>;
type Deviation = TrialHistory['deviations'][number];

/** A night that was set aside does not count, and one that was excluded does: it was slept, under its condition. */
export function orderSlept({ slept }: Trial, night: Night): number | null {
  const place = slept.filter(({ kind, subject }) => kind === 'visit' && subject === night.subject).indexOf(night);
  return place < 0 ? null : place + 1;
}

/** Whose condition a visit's night ran, or would run. */
export const placeOf = (trial: Trial, { began, subject, visit }: Night): Place =>
  began?.ranAs ?? findPlace(trial, subject ?? '', visit ?? 0);

/** The study table's columns of outcomes and strata, and a visit's cells in them. */
export function valueColumns(trial: Trial): { names: string[]; cellsOf: (night: Night) => Cell[] } {
  const outcomes = outcomeNames(listVisits(trial));
  return {
    names: [...outcomes, ...Object.keys(allocationOf(trial).strata)],
    cellsOf: (night) => [
      ...outcomes.map((name) => night.outcomes.get(name)),
      ...findPerson(trial, night.subject ?? '').levels,
    ],
  };
}

function fateOf(
  trial: Trial,
  night: Night,
  opened: Opened | InputError | undefined,
): Pick<HistoryNight, 'fate' | 'reason'> {
  if (night.kind === 'aside') return { fate: 'set-aside', reason: night.record.setAside?.reason ?? '' };
  const standing = standingOf(trial, night);
  if (standing) return { fate: standing.kind, reason: standing.reason };
  if (opened instanceof InputError) return { fate: 'unreadable', reason: opened.problem };
  return { fate: opened ? 'analysed' : 'due', reason: '' };
}

function isDeviation({ entry, night }: Logged): boolean {
  if (night && !isOfTrial(night)) return false;
  if (entry.type === 'remark') return entry.kind === 'deviation';
  if (entry.type === 'found') return !entry.beforeLedger;
  const types = [
    'damage_accepted',
    'allocation_discarded',
    'renamed',
    'readmitted',
    'amended',
    'moved',
    'restored',
    'emergency',
  ];
  return types.includes(entry.type);
}

function loggedDeviations(trial: Trial): Deviation[] {
  const entered = trial.log.filter(isDeviation).map((logged) => {
    const { entry, text } = logged;
    const signature = entry.reason === '' ? '' : ` On ${dayOf(entry.utc)}, by ${entry.by}: ${entry.reason}`;
    return { ...concerning(logged), text: entry.type === 'remark' ? entry.text : text + signature };
  });
  const resumed = logOf(trial, 'resumed').flatMap((logged) => {
    const { entry, night } = logged;
    const text =
      entry.stimulus && `It was resumed with outputs that were given anew: ${describeStimulus(entry.stimulus)}.`;
    return text && night?.kind === 'visit' ? { ...concerning(logged), text } : [];
  });
  return [...entered, ...resumed];
}

function nightDeviations(
  trial: Trial,
  openings: Openings,
  conditionOf: (place: Place) => StoredCondition,
): Deviation[] {
  return [...openings].flatMap(([night, opened]) => {
    const { kind, subject, visit } = night;
    if (kind !== 'visit' || opened instanceof InputError) return [];
    const ran = conditionOf(placeOf(trial, night)).name;
    const allocated = conditionOf(placeOf(trial, { ...night, began: null })).name;
    const order = orderSlept(trial, night);
    const texts = [
      ...(ran === allocated ? [] : [`It ran ${ran} in place of ${allocated}, and is analysed as it ran.`]),
      ...(order === visit ? [] : [`It is analysed as night ${order}, which is its place in the order slept.`]),
      ...opened.deviations,
    ];
    return texts.map((text) => ({ subject, visit, text }));
  });
}

/** @param trial With its unblinding entered. */
export function historyOf(trial: Trial, openings: Openings): TrialHistory {
  const allocation = allocationOf(trial);
  const { studyId, design, visitCount, strata, conditions } = allocation;
  const conditionOf = scheduleOf(trial);
  const { entries, hash } = readChain(trial.lab);
  const aside = trial.slept.filter(({ kind, began }) => kind === 'aside' && began?.ranAs);
  const { names, cellsOf } = valueColumns(trial);
  const rowOf = (night: Night, { archive, scoring }: Opened): HistoryNight['row'] => ({
    cells: Object.fromEntries(cellsOf(night).map((cell, index) => [names[index], formatCell(cell)])),
    ...digestsAt(archive, scoring),
  });
  const nightOf = (night: Night): HistoryNight => {
    const opened = openings.get(night);
    const copy = opened instanceof InputError ? undefined : opened;
    return {
      subject: night.subject ?? '',
      visit: night.visit ?? 0,
      night: copy ? orderSlept(trial, night) : null,
      condition: conditionOf(placeOf(trial, night)).name,
      ...fateOf(trial, night, opened),
      received: night.began !== null,
      dose: copy?.dose ?? null,
      guesses: night.guesses,
      scorers: copy?.scorers ?? [],
      row: copy && rowOf(night, copy),
    };
  };
  return {
    studyId,
    design,
    visitCount,
    blockSizes: Array.from({ length: MOST_SETS }, (_, index) => (index + 1) * balancedSet(allocation).length),
    strata,
    conditions,
    stimuli: trial.stimuli
      .filter(({ isChange }, index) => index === 0 || isChange)
      .map(({ utc, by, reason, stimulus, isChange }) => ({
        utc,
        by,
        reason: isChange && reason === '' ? 'It was found changed in a night, with no amendment.' : reason,
        outputs: stimulus.outputs,
      })),
    people: trial.people.map((person) => ({
      subject: person.subject,
      sequence: Array.from({ length: visitCount }, (_, index) => conditionOf({ person, visit: index + 1 }).name),
      withdrawn: person.withdrawn && {
        utc: person.withdrawn.utc,
        by: person.withdrawn.by,
        reason: person.withdrawn.reason,
      },
    })),
    nights: listVisits(trial)
      .flatMap((night) => [
        ...aside.filter(({ subject, visit }) => subject === night.subject && visit === night.visit),
        night,
      ])
      .map(nightOf),
    deviations: [
      ...loggedDeviations(trial),
      ...nightDeviations(trial, openings, conditionOf),
      ...auditOf(trial).map((text) => ({ subject: null, visit: null, text })),
    ],
    adverseEvents: logOf(trial, 'adverse_event').map((logged) => {
      const { utc, by, severity, serious, text } = logged.entry;
      const ranAs = logged.night?.began?.ranAs;
      return {
        ...concerning(logged),
        utc,
        by,
        condition: ranAs ? conditionOf(ranAs).name : null,
        severity,
        serious,
        text,
      };
    }),
    frozenUtc: trial.frozen?.utc ?? '',
    unblindedUtc: trial.unblinded?.utc ?? '',
    lateChanges: lateChangesOf(trial),
    ledger: { entries: entries.length, hash },
  };
}
