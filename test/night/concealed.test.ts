import { cpSync, readFileSync, readdirSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import { describeArchive } from '../../src/archive/describe.js';
import { morningSummary } from '../../src/archive/morning.js';
import { readArchive } from '../../src/archive/reader.js';
import { openInput } from '../../src/input/open.js';
import { createNight } from '../../src/trial/create-night.js';
import type { ProtocolInput } from '../../src/protocol/schema.js';
import { openConcealed } from '../../src/verify/open-concealed.js';
import { verifyArchive } from '../../src/verify/verify.js';
import { scratch } from '../support/command.js';
import { EAGER, expectVerified, handStimulator, rig, soundStimulator, watch } from './rig.js';

const concealed = { subject: 'p01', visit: 1 };
const STIM = { ...EAGER, name: 'the real thing', seed: 987_654_321 };
const SHAM = { ...EAGER, name: 'placebo', shamShare: 1, seed: 7, description: 'x'.repeat(3000) };
const TELLING = /\b(stim|sham)\b|shamShare|real thing|placebo|987654321|trough|delayMs|pink/;
const text = (out: string, file: string) => readFileSync(join(out, file), 'utf8');

async function run(protocol: ProtocolInput, options: object = { concealed }) {
  const night = await rig({ protocol, ...options }, soundStimulator());
  const summaries: unknown[] = [];
  night.night.summary$.subscribe((summary) => summaries.push(summary));
  await night.feed(160);
  const target = night.night.command({ type: 'target', phaseDeg: null }, 'test');
  await night.end();
  return { ...night, summaries, target };
}

function damagedCopy(out: string, file: string, change: (bytes: string) => string) {
  const copy = scratch();
  cpSync(out, copy, { recursive: true });
  writeFileSync(join(copy, file), change(readFileSync(join(copy, file), 'latin1')), 'latin1');
  return copy;
}

let stim: Awaited<ReturnType<typeof run>>, sham: typeof stim;
beforeAll(async () => {
  [stim, sham] = [await run(STIM), await run(SHAM)];
});

describe('concealed nights of one sleep', () => {
  it('give their outputs different things, and verify', async () => {
    expect([stim, sham].map(({ box }) => [...new Set(box.fired.map(({ condition }) => condition))])).toEqual([
      ['stim'],
      ['sham'],
    ]);
    expect(await verifyArchive(sham.out)).toMatchObject({ problems: [], triggers: sham.box.fired.length });
  });

  it('have files of the same sizes, and the same in all that can be read', () => {
    const sizes = (out: string) =>
      readdirSync(out).map((name) => [name, name === 'archive.json' || statSync(join(out, name)).size]);
    expect(sizes(stim.out)).toEqual(sizes(sham.out));
    const readable = (out: string) => {
      const about = { ...JSON.parse(text(out, 'archive.json')), startTime: null, anchors: null, end: null };
      return [
        about,
        text(out, 'state.tsv'),
        text(out, 'events.tsv').replace(/\b[\da-f]{200,}/g, (cell) => String(cell.length)),
      ];
    };
    expect(readable(stim.out)).toEqual(readable(sham.out));
    for (const name of ['archive.json', 'events.tsv', 'state.tsv']) expect(text(stim.out, name)).not.toMatch(TELLING);
  });

  it('show the same, with no target and no phase', async () => {
    const shown = async ({ night, seen, summaries, out }: typeof stim) => {
      const archive = await readArchive(out);
      const events = seen.events.filter(({ alarm }) => !alarm);
      return [
        night.info.protocol,
        seen.states,
        events,
        night.hindsight(),
        summaries,
        describeArchive(archive),
        { ...morningSummary(archive), startTime: null },
      ];
    };
    expect(await shown(stim)).toEqual(await shown(sham));
    expect(JSON.stringify([stim.night.info, await shown(stim)])).not.toMatch(TELLING);
    expect(JSON.stringify([await shown(stim), (await readArchive(stim.out)).states])).not.toMatch(/Deg":\d/);
  });

  it('have their target locked', () => {
    expect(stim.target).toEqual({ ok: false, reason: expect.stringContaining('locked') });
  });
});

describe('a concealed night', () => {
  it('is opened as the ordinary night that it would have been', async () => {
    const [opened, plain] = [join(scratch(), 'open'), await run(SHAM, {})];
    expect((await openConcealed(sham.out, opened)).problems).toEqual([]);
    expect(text(opened, 'state.tsv')).toBe(text(plain.out, 'state.tsv'));
    const [triggers, expected] = await Promise.all(
      [opened, plain.out].map(async (out) =>
        (await readArchive(out)).events.flatMap(({ type, dose, trigger }) =>
          trigger ? [{ type, dose, ...trigger, outputs: trigger.outputs.length }] : [],
        ),
      ),
    );
    expect(triggers).toEqual(expected);
    expect((await readArchive(opened)).about.protocol).toMatchObject({ name: 'placebo', seed: 7 });
    expect(await verifyArchive(opened)).toMatchObject({ problems: [], closed: true });
  });

  it('does not verify once opened if it did not before', async () => {
    const changed = damagedCopy(sham.out, 'events.tsv', (rows) => rows.replace('\t-40\t', '\t-60\t'));
    const opened = scratch();
    await openConcealed(changed, opened);
    expect((await verifyArchive(opened)).problems).toEqual([expect.stringContaining('events.tsv has changed')]);
  });

  it('keeps its EEG when its sealed file is damaged, and does not verify', async () => {
    const damaged = damagedCopy(stim.out, 'sealed.bin', (bytes) => bytes.slice(0, 1000));
    expect((await openInput(damaged)).recording.durationSeconds).toBe(160);
    expect((await verifyArchive(damaged)).problems.join()).toContain('sealed part is damaged');
  });

  it('is replayed concealed, and never through an output', async () => {
    const [source, out] = [await openInput(sham.out), scratch()];
    await expect(createNight({ source, out, outputs: [handStimulator()] })).rejects.toThrow(/would tell the condition/);
    const night = await createNight({ source, out, speed: 'max', hypnogram: source.archive!.about.hypnogram! });
    const seen = watch(night);
    await night.run();
    expect(JSON.stringify([night.info, seen]) + text(out, 'archive.json') + text(out, 'events.tsv')).not.toMatch(
      TELLING,
    );
    expect(await verifyArchive(out)).toMatchObject({ problems: [], triggers: sham.box.fired.length });
  });

  it('is resumed concealed, in its own condition', async () => {
    const first = await rig({ protocol: SHAM, concealed }, soundStimulator());
    await first.feed(100);
    await first.written();
    const feeding = first.feed(30);
    const out = first.snapshot();
    await feeding;
    await first.end();
    const { night, seen, box, feed, end } = await rig({ resume: true, out, arm: true }, soundStimulator());
    await feed(100);
    await end();
    expect(new Set(box.fired.map(({ condition }) => condition))).toEqual(new Set(['sham']));
    expect(JSON.stringify([night.info, seen]) + text(out, 'archive.json') + text(out, 'events.tsv')).not.toMatch(
      TELLING,
    );
    expect((await readArchive(out)).states.filter(({ phaseDeg }) => phaseDeg !== null)).toEqual([]);
    await expectVerified(out);
    const opened = scratch();
    await openConcealed(out, opened);
    await expectVerified(opened);
  });
});
