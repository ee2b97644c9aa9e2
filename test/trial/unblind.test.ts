import { appendFileSync, cpSync, existsSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { firstValueFrom } from 'rxjs';
import { beforeAll, expect, it } from 'vitest';
import { readAbout } from '../../src/archive/reader.js';
import { type ProtocolInput, createNight, createSimulator } from '../../src/index.js';
import { allocate } from '../../src/cohort/sealing.js';
import { keepTrial } from '../../src/trial/acts.js';
import { stimAndSham } from '../../src/trial/conditions.js';
import { unblindVisit } from '../../src/trial/emergency.js';
import { readTrial } from '../../src/trial/ledger/ledger.js';
import { logOf } from '../../src/trial/ledger/state.js';
import { unblind } from '../../src/trial/unblind.js';
import { scratch } from '../support/command.js';
import { protocolOf as visitProtocol } from './support.js';

const GROUNDS = { by: 'the keeper', reason: 'The trial is over.' };
const PLAN = { design: 'crossover', conditions: stimAndSham({ targets: ['peak'] }), subjects: ['P1'] } as const;

const visitFolder = (lab: string, subject: string, visit: number) => join(lab, 'nights', subject, `visit-${visit}`);
const readUnblindings = (lab: string) => logOf(readTrial(lab), 'emergency', 'unblinded').map(({ entry }) => entry);
const writeOutcomes = (lab: string, subject: string, visit: number, values: Record<string, number>) =>
  keepTrial(lab, { type: 'outcomes', night: { subject, visit }, values });

/** A trial of one person, whose first visit has been recorded. */
const recorded = scratch();
const key = allocate(recorded, PLAN);

function visitNight(folder: string, visit: number, change: ProtocolInput = {}, speed: number | 'max' = 'max') {
  return createNight({
    source: createSimulator({ seed: 1, rateHz: 100, channelCount: 1, durationSeconds: speed === 'max' ? 30 : 3600 }),
    protocol: { ...visitProtocol(folder, 'P1', visit), ...change },
    concealed: { subject: 'P1', visit },
    out: visitFolder(folder, 'P1', visit),
    speed,
  });
}

beforeAll(async () => (await visitNight(recorded, 1)).run());

function trial() {
  const [folder, out] = [scratch(), join(scratch(), 'opened')];
  cpSync(recorded, folder, { recursive: true });
  const record = async (change?: ProtocolInput) => (await visitNight(folder, 2, change)).run();
  const second = visitFolder(folder, 'P1', 2);
  return { folder, out, second, record, open: (given = key) => unblind(folder, given, out, GROUNDS) };
}

const rowsOf = (table: string) =>
  readFileSync(table, 'utf8')
    .trimEnd()
    .split('\n')
    .slice(1)
    .map((line) => line.split('\t'));

it('names the condition that each night ran, with its outcomes, and logs who asked', async () => {
  const { folder, out, record, open } = trial();
  await record();
  writeOutcomes(folder, 'P1', 2, { recall: 12 });
  const { table, ...rest } = await open();
  expect(rest).toEqual({ nights: 2, warnings: [] });
  const ran = (visit: number) =>
    readAbout(join(out, `nights/P1/visit-${visit}`)).protocol.shamShare === 1 ? 'sham' : 'stim';
  expect(rowsOf(table)).toEqual([
    ['P1', '1', ran(1), 'nights/P1/visit-1', 'n/a', 'n/a'],
    ['P1', '2', ran(2), 'nights/P1/visit-2', 'n/a', '12'],
  ]);
  expect(readUnblindings(folder)).toMatchObject([{ ...GROUNDS, type: 'unblinded' }]);
});

it.each<[string, ProtocolInput]>([
  ["the other visit's share of shams", { shamShare: visitProtocol(recorded, 'P1', 1).shamShare }],
  ['another target', { targets: ['trough'] }],
  ['another name', { name: 'pilot' }],
])('leaves out a night that ran %s', async (_, change) => {
  const { out, record, open } = trial();
  await record(change);
  const { table, warnings } = await open();
  expect(warnings).toEqual([expect.stringMatching(/^P1 visit 2 is left out.*did not run the condition/s)]);
  expect(rowsOf(table).map(([, night]) => night)).toEqual(['1']);
  expect(existsSync(join(out, 'nights/P1/visit-2'))).toBe(false);
});

it("leaves out a night that lies in another visit's folder", async () => {
  const { folder, second, open } = trial();
  renameSync(visitFolder(folder, 'P1', 1), second);
  const { nights, warnings } = await open();
  expect(nights).toBe(0);
  expect(warnings.at(-1)).toMatch(/visit-2 holds a night, of P1 visit 1, that is not in the ledger/);
});

it('keeps a night that was changed or cut off, and says so', async () => {
  const { folder, second, record, open } = trial();
  await record();
  appendFileSync(join(visitFolder(folder, 'P1', 1), 'gaps.tsv'), '\n');
  const about = join(second, 'archive.json');
  writeFileSync(about, JSON.stringify({ ...JSON.parse(readFileSync(about, 'utf8')), end: null }));
  expect(await open()).toMatchObject({
    nights: 2,
    warnings: [
      expect.stringMatching(/^P1 visit 1: it does not verify\. gaps\.tsv has changed/),
      'P1 visit 2: it was cut off, and is used as far as it goes.',
    ],
  });
});

it('warns of an early unblinding, a missed night, and outcomes that have no night', async () => {
  const { folder, open } = trial();
  unblindVisit(folder, 'P1', 1, { by: 'the night nurse', reason: 'A headache' });
  writeOutcomes(folder, 'P1', 2, { recall: 12 });
  expect((await open()).warnings).toEqual([
    expect.stringMatching(/^P1 visit 1 was unblinded early, on .* by the night nurse\.$/),
    'No night was recorded for P1 visit 2.',
    expect.stringContaining('The outcomes of P1 visit 2 are not in the table'),
  ]);
});

it('opens and logs nothing with the key of another trial, while a night runs, or into a folder in use', async () => {
  const { folder, out, open } = trial();
  await expect(open(allocate(scratch(), PLAN))).rejects.toThrow('does not fit the study');
  await expect(unblind(folder, key, recorded, GROUNDS)).rejects.toThrow('not empty');
  const night = await visitNight(folder, 2, {}, 1);
  const running = night.run();
  await firstValueFrom(night.states$);
  await expect(open()).rejects.toThrow('the night "P1, visit 2" is still running');
  night.command({ type: 'end' }, 'test');
  await running;
  expect([existsSync(out), readUnblindings(folder)]).toEqual([false, []]);
});
