/** Drawn trials with their records, taken through the last step of `cohort`. */
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { historyBeside } from '../../src/cohort/account/account.js';
import { concludeStudy } from '../../src/cohort/conclude.js';
import type { MeasuredNight, NightOutcome } from '../../src/cohort/nights/run.js';
import { isUnstimulatedNight } from '../../src/cohort/nights/unstimulated.js';
import type { PlanFile } from '../../src/cohort/plan.js';
import type { StudyAnalysis } from '../../src/cohort/result.js';
import { studyTables } from '../../src/cohort/tables/tables.js';
import { parseProtocol } from '../../src/protocol/read.js';
import { type HistoryNight, type TrialHistory, saveHistory } from '../../src/trial/history.js';
import { type Design, sequencesOf } from '../../src/trial/schedule.js';
import { scratch } from '../support/command.js';
import { drawNights } from './drawn.js';

export const SIGNED = { utc: '2026-03-02T21:00:00.000Z', by: 'keeper', reason: '' };
export const DOSE = { stimuli: 100, shams: 0, undelivered: 0, levelsDb: [-50] };

/** A trial in which all went as planned. P1, P2 and so on take the sequences in turn. */
export function plannedTrial(design: Design, count: number, names = ['sham', 'stim'], visits = 1): TrialHistory {
  const visitCount = design === 'crossover' ? names.length : visits;
  const sequences = sequencesOf(design, names.length, visitCount);
  const people = Array.from({ length: count }, (_, i) => ({
    subject: `P${i + 1}`,
    sequence: sequences[i % sequences.length].map((index) => names[index]),
    withdrawn: null,
  }));
  const nights = people.flatMap(({ subject, sequence }) =>
    sequence.map((condition, i): HistoryNight => ({
      ...{ subject, visit: i + 1, night: i + 1, condition, fate: 'analysed', reason: '', guesses: {}, scorers: [] },
      received: true,
      dose: condition === 'sham' ? { ...DOSE, stimuli: 0, shams: 100 } : DOSE,
    })),
  );
  return {
    ...{ studyId: 'a1b2c3', design, visitCount, blockSizes: [4, 2], strata: {}, people, nights },
    conditions: names.map((name) => ({ name, protocol: parseProtocol({ shamShare: Number(name === 'sham') }, name) })),
    stimuli: [{ ...SIGNED, outputs: ['sound:pink,ms=50'] }],
    ...{ deviations: [], adverseEvents: [], lateChanges: [], ledger: { entries: 90, hash: 'f'.repeat(64) } },
    ...{ frozenUtc: '2026-06-01T09:00:00.000Z', unblindedUtc: '2026-06-03T10:30:00.000Z' },
  };
}

export const nightIn = ({ nights }: TrialHistory, subject: string, visit: number) =>
  nights.findLast((night) => night.subject === subject && night.visit === visit)!;

export function lose(history: TrialHistory, subject: string, visit: number, fate: HistoryNight['fate'], reason = '') {
  const night = nightIn(history, subject, visit);
  const isOpened = fate === 'excluded' || fate === 'set-aside';
  Object.assign(night, {
    fate,
    reason,
    received: isOpened || fate === 'unreadable',
    night: null,
    dose: isOpened ? night.dose : null,
  });
}

export function repeat(history: TrialHistory, subject: string, visit: number, reason: string) {
  const again = { ...nightIn(history, subject, visit) };
  lose(history, subject, visit, 'set-aside', reason);
  history.nights.push(again);
}

/** From that visit on. */
export function withdraw(history: TrialHistory, subject: string, visit: number, reason: string) {
  history.people.find((person) => person.subject === subject)!.withdrawn = { ...SIGNED, reason };
  for (let at = visit; at <= history.visitCount; at++) lose(history, subject, at, 'withdrawn', reason);
}

/** The rows that `unblind` would write, with drawn results. */
export function rowsOf({ nights }: TrialHistory): MeasuredNight[] {
  const kept = nights.filter(({ fate }) => fate === 'analysed');
  const drawn = drawNights({ seed: 1, groups: { all: kept.length }, channels: 1, missingShare: 0 });
  return kept.map(({ subject, night, condition }, i) => ({
    ...{ ...drawn[i], subject, night: String(night) },
    covariates: { condition, recall: drawn[i].covariates.age },
  }));
}

export function concludedWith(history: TrialHistory | null, outcomes: readonly NightOutcome[], plan: PlanFile = {}) {
  const folder = scratch();
  const path = join(folder, 'study.tsv');
  writeFileSync(path, '');
  if (history) saveHistory(folder, history);
  const nights = outcomes.filter((night) => !isUnstimulatedNight(night));
  const channels = Object.keys(outcomes.find((night) => 'summary' in night)!.summary.positions);
  return concludeStudy(
    {
      study: { path, nights, simulated: true, warnings: [] },
      montage: { channels, warnings: [], namesIn: () => new Map() },
      ...{ nights: [], unstimulated: [], history: historyBeside(path), seal: null, analysis: {} },
      plan: { permutations: 100, ...plan },
    },
    outcomes,
  );
}

export function tableIn(study: StudyAnalysis, name: string): any[] {
  const { header, rows } = studyTables(study).find(({ file }) => file === name)!;
  return rows.map((row) => Object.fromEntries(header.map((column, i) => [column, row[i]])));
}

/** Twelve people, of whom most meet with a mishap. The plan is to exclude P9. */
export function troubledTrial(design: Design, names?: string[], count = 12) {
  const history = plannedTrial(design, count, names, 2);
  const [first, second] = history.conditions.map(({ name }) => name);
  repeat(history, 'P1', 1, 'The reference came off');
  [nightIn(history, 'P1', 1).night, nightIn(history, 'P1', 2).night] = [2, 1];
  lose(history, 'P2', 1, 'missed', 'A cold');
  withdraw(history, 'P3', 2, 'Moved away');
  withdraw(history, 'P4', 1, 'Could not sleep in the lab');
  lose(history, 'P5', 2, 'excluded', 'Alcohol in the evening');
  lose(history, 'P6', 2, 'unreadable', 'Its archive has no EEG file.');
  lose(history, 'P10', 2, 'due');
  history.nights.forEach((night, i) => {
    if (night.dose) night.guesses = { sleeper: [night.condition, '?', first][i % 3], technician: ['?', second][i % 2] };
  });
  history.deviations.push({ subject: 'P1', visit: 1, text: 'It was repeated after visit 2.' });
  const event = { utc: SIGNED.utc, by: 'nurse', serious: false };
  history.adverseEvents.push(
    {
      ...event,
      subject: 'P5',
      visit: 2,
      condition: nightIn(history, 'P5', 2).condition,
      severity: 'mild',
      text: 'Headache',
    },
    {
      ...event,
      subject: 'P3',
      visit: null,
      condition: null,
      severity: 'severe',
      serious: true,
      text: 'A fall at home',
    },
  );
  history.lateChanges.push(
    { ...SIGNED, subject: 'P5', visit: 2, text: 'The night was excluded.', reason: 'Alcohol', afterUnblinding: false },
    { ...SIGNED, subject: 'P2', visit: 2, text: 'Its scoring changed.', utc: null, by: '', afterUnblinding: true },
  );
  const rows = rowsOf(history)
    .filter(({ subject, night }) => subject !== 'P7' || night !== '1')
    .map((row): NightOutcome => (row.subject === 'P8' && row.night === '2' ? { ...row, problem: 'No EEG.' } : row));
  return { history, rows, plan: { exclude: ['P9'] } };
}
