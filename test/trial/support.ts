import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import { allocate } from '../../src/cohort/sealing.js';
import type { SampleSupply } from '../../src/core/stream.js';
import { type LabFlags, labNight } from '../../src/lab/visit-night.js';
import { createSession } from '../../src/night/create.js';
import { blankScoring } from '../../src/scoring/scoring.js';
import { saveScoring } from '../../src/scoring/store.js';
import { type TrialAct, keepTrial } from '../../src/trial/acts.js';
import { type Start, admitNight } from '../../src/trial/admission.js';
import type { TrialPlan } from '../../src/trial/allocate.js';
import { stimAndSham } from '../../src/trial/conditions.js';
import { createNight } from '../../src/trial/create-night.js';
import { loadHistory } from '../../src/trial/history.js';
import { readTrial } from '../../src/trial/ledger/ledger.js';
import { findPlace, protocolAt } from '../../src/trial/places.js';
import { unblind } from '../../src/trial/unblind.js';
import { scratch } from '../support/command.js';

export const GROUNDS = { by: 'the keeper', reason: 'As the protocol says.' };
export const PLAN: TrialPlan = {
  design: 'crossover',
  conditions: stimAndSham({ targets: ['peak'] }),
  subjects: ['P1', 'P2'],
};

export const rowsOf = (...path: string[]): Record<string, string>[] =>
  parse(readFileSync(join(...path)), { columns: true, delimiter: '\t' });

export function protocolOf(lab: string, subject: string, visit: number) {
  const trial = readTrial(lab);
  return protocolAt(trial, findPlace(trial, subject, visit));
}

/** A second of EEG that bears a serial number, after which it ends or fails. */
function supply(serial: number, fails: boolean): SampleSupply {
  let firstSample = 0;
  let left = 100;
  const channels = [{ label: 'C3', kind: 'eeg', unit: 'uV', range: null } as const];
  return {
    info: { rateHz: 100, channels, source: { name: 'test', serial } },
    skipTo: (sample: number) => void (firstSample = sample),
    next(wanted) {
      if (left === 0 && fails) throw new Error('The power is cut.');
      const count = Math.min(wanted, left);
      left -= count;
      firstSample += count;
      const data = [Float64Array.from({ length: count }, (_, i) => 20 * Math.sin(i))];
      return count === 0 ? null : { firstSample: firstSample - count, data };
    },
  } as SampleSupply;
}

const ended = (running: Promise<unknown>, cutOff: boolean) =>
  running.catch((error: Error) => (cutOff ? null : Promise.reject(error)));

type NightWish = Partial<LabFlags & Pick<Start, 'safety' | 'outputs' | 'takesBed'>> & {
  cutOff?: boolean;
  serial?: number;
};

/** Up to its first sample, through the door that `monitor --lab` takes. */
export async function started(
  lab: string,
  subject: string | undefined,
  visit: number | undefined,
  wish: NightWish = {},
) {
  const { cutOff = false, serial = 0, safety, outputs = [], takesBed = false, ...flags } = wish;
  const { night, bed, out, protocol, concealed } = await labNight({ lab, subject, visit, source: 'sim', ...flags });
  const admitted = admitNight(lab, night, { bed, takesBed, outputs, safety, by: 'the technician' });
  const own = { labNight: admitted.key, recordOnly: wish.adaptation };
  const session = await createSession({
    source: supply(serial, cutOff),
    out,
    protocol,
    concealed,
    speed: 'max',
    ...own,
  });
  await session.prepare();
  admitted.enter(() => undefined);
  return { out, finish: () => ended(session.run(), cutOff).then(() => out) };
}

/** Gives the night's folder. */
export const slept = async (...night: Parameters<typeof started>) => (await started(...night)).finish();

export async function resumed(out: string, cutOff = false, serial = 0) {
  const night = await createNight({
    source: supply(serial, cutOff),
    out,
    resume: true,
    outageSeconds: 0,
    speed: 'max',
  });
  await ended(night.run(), cutOff);
}

export function score(archive: string, scorer: string, stage: 'W' | 'N2' = 'W', seconds = 600) {
  const stages = [{ onsetSeconds: 0, durationSeconds: seconds, stage }];
  return saveScoring(archive, { ...blankScoring(scorer, 600), stages });
}

export function trial(plan: Partial<TrialPlan> = {}, lab = scratch()) {
  const key = allocate(lab, { ...PLAN, ...plan });
  return {
    lab,
    key,
    keep: (act: TrialAct) => keepTrial(lab, act, GROUNDS),
    sleep: (subject: string, visit?: number, wish?: NightWish) => slept(lab, subject, visit, wish),
    open: async (out = scratch()) => {
      const { warnings } = await unblind(lab, key, out, GROUNDS);
      return { out, warnings, rows: rowsOf(out, 'study.tsv'), history: loadHistory(out)! };
    },
  };
}
