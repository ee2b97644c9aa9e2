/** Which protocols are replayed on which nights, for virtual shams. */
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { type LoopRun, loopRunOf, protocolsFor } from '../../src/cohort/nights/loop-run.js';
import { type NightJob, runNights } from '../../src/cohort/nights/run.js';
import { parseProtocol } from '../../src/protocol/read.js';
import { scratch } from '../support/command.js';

describe("a night's rules", () => {
  function runOf({ protocol = {}, hypnogram = null, model = 1, concealed = false }: Record<string, unknown> = {}) {
    const path = scratch();
    writeFileSync(join(path, 'model.json'), JSON.stringify({ model }));
    const about = { protocol: parseProtocol(protocol, ''), hypnogram, montage: { channels: [], reference: [] } };
    return loopRunOf({ path, about, events: [], concealed } as never);
  }

  it('are all that chooses its moments, and nothing else', () => {
    const others = [{ protocol: { targets: ['rising'] } }, { hypnogram: [] }, { model: 2 }, {}];
    expect(new Set(others.map((other) => runOf(other)!.rules)).size).toBe(4);
    expect(runOf({ protocol: { shamShare: 1, name: 'sham', seed: 5 } })!.rules).toBe(runOf()!.rules);
  });

  it('are not told while it is concealed', () => {
    expect(runOf({ concealed: true })).toBeNull();
  });
});

const ran = (subject: string, rules: string, stimulated: boolean, channels = ['C3']) => ({
  subject,
  loop: { rules, stimulated, triggerCount: 9, channels, reference: [] } as unknown as LoopRun,
});

describe('a night is replayed', () => {
  const all = [ran('p', 'peak', true), ran('p', 'trough', true), ran('q', 'rising', true), ran('q', 'peak', true)];
  const rulesFor = (night: Parameters<typeof protocolsFor>[0], study = all) =>
    protocolsFor(night, study).map(({ rules }) => rules);

  it("under its person's other protocols, or everyone's if they had none, and never if it had stimuli", () => {
    expect(rulesFor(ran('p', 'peak', false))).toEqual(['trough']);
    expect(rulesFor({ subject: 'r' })).toEqual(['peak', 'trough', 'rising']);
    expect(rulesFor(all[0])).toEqual([]);
  });

  it('under at most 8', () => {
    const many = [...'abcdefghij'].map((rules) => ran('p', rules, true));
    expect(rulesFor({ subject: 'p' }, many)).toHaveLength(8);
  });
});

describe('the job of a night without a loop', () => {
  const out = scratch();
  const night = {
    ...{ subject: 'p', recording: 'night.edf', hypnogram: null, electrodes: null, covariates: {}, files: [] },
    ...{ labels: ['C3', 'C4'], channels: ['C3', 'C4'].map((label) => ({ label, name: label })) },
  };
  async function jobBeside(other: object, analysis = {}) {
    const jobs: NightJob[] = [];
    const montage = { namesIn: () => new Map(night.labels.map((label) => [label, label])) };
    const analyse = (job: NightJob) => Promise.resolve(void jobs.push(job));
    const run = { study: [night, other], out, montage, analysis, jobs: 1, analyse, onNight: () => undefined };
    await runNights([night as never], run as never);
    return jobs[0];
  }

  it("replays and measures on the other night's channel, if it has that", async () => {
    const { options } = await jobBeside(ran('p', 'peak', true, ['C4']));
    expect(options).toMatchObject({ replay: [{ rules: 'peak', channels: ['C4'] }], featuredChannel: 'C4' });
    expect((await jobBeside(ran('p', 'peak', true, ['Fz']))).options.replay).toMatchObject([{ channels: undefined }]);
  });

  it('is another for other replays, and has none unless responses are asked for', async () => {
    const [peak, trough] = [ran('p', 'peak', true), ran('p', 'trough', true)];
    expect((await jobBeside(peak)).folder).not.toBe((await jobBeside(trough)).folder);
    expect((await jobBeside(peak, { only: ['isfs'] })).options.replay).toEqual([]);
  });
});
