import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { firstValueFrom } from 'rxjs';
import { beforeAll, describe, expect, it } from 'vitest';
import { openInput } from '../../src/input/open.js';
import { readArchive } from '../../src/archive/reader.js';
import { verifyArchive } from '../../src/verify/verify.js';
import { createNight } from '../../src/trial/create-night.js';
import { scratch, sigmaloop } from '../support/command.js';
import { ALL_N2, EAGER, handStimulator, rig, statusWhere, watch } from './rig.js';

let original: Awaited<ReturnType<typeof rig>>;
const table = (out: string, file: string) => readFileSync(join(out, file), 'utf8');

beforeAll(async () => {
  original = await rig();
  await original.feed(200);
  await original.feed(1.234, (block) => ({ ...block, gap: 'lost packets' }));
  await original.feed(300);
  await original.end();
});

/** A watched replay, paused at its start. */
async function paused() {
  const [out, box] = [join(scratch(), 'replay'), handStimulator()];
  const source = await openInput(original.out);
  const night = await createNight({
    source,
    out,
    protocol: EAGER,
    hypnogram: ALL_N2,
    outputs: [box],
    speed: 0.1,
    interactive: true,
  });
  const seen = watch(night);
  const done = night.run();
  await statusWhere(night, ({ playback }) => playback?.playing === true);
  night.transport({ type: 'pause' });
  const seek = async (toSeconds: number) => {
    expect(night.transport({ type: 'seek', toSeconds }).ok).toBe(true);
    await statusWhere(night, ({ playback }) => !playback!.seeking);
  };
  const playOut = async () => {
    night.transport({ type: 'speed', speed: 'max' });
    night.transport({ type: 'play' });
    await firstValueFrom(night.summary$);
  };
  const end = async () => {
    night.command({ type: 'end' }, 'test');
    await done;
  };
  return { night, out, box, seen, seek, playOut, end, snapshot: () => JSON.stringify([seen.states, seen.events]) };
}

describe('the replay of an archive', () => {
  it("decides as the night did, and has the night's triggers beside its own", async () => {
    const { night, out, box, playOut, end } = await paused();
    await playOut();
    await end();
    expect(table(out, 'state.tsv')).toBe(table(original.out, 'state.tsv'));
    expect(box.fired).toEqual(original.box.fired);
    expect(night.info.originalTriggers).toHaveLength(box.fired.length);
    expect(await verifyArchive(out)).toMatchObject({ problems: [], triggers: box.fired.length });
  });

  it('has the same state after seeking as after playing up to there, commands and all', async () => {
    const { night, box, seen, seek, snapshot, end } = await paused();
    await seek(150.5);
    night.command({ type: 'target', phaseDeg: 0 }, 'test');
    await seek(400);
    const first = snapshot();
    await seek(480);
    await seek(100);
    expect([seen.states.length, seen.status.targetOverrideDeg]).toEqual([100, null]);
    night.transport({ type: 'seek', toSeconds: 20 });
    await seek(400);
    expect(snapshot()).toBe(first);
    expect(seen.status.targetOverrideDeg).toBe(0);
    expect(box.fired).toEqual([]);
    await end();
  });

  it('keeps its archive when the operator only looks back', async () => {
    const { out, seek, playOut, end } = await paused();
    await playOut();
    const events = table(out, 'events.tsv');
    await seek(60);
    await end();
    expect(table(out, 'events.tsv')).toBe(events);
    expect(await verifyArchive(out)).toMatchObject({ problems: [], seconds: 501 });
  });

  it('writes its archive anew after a command in the past, keeping later notes', async () => {
    const { night, out, seek, playOut, end } = await paused();
    await seek(450);
    night.command({ type: 'note', text: 'later' }, 'test');
    night.command({ type: 'arm' }, 'test');
    await seek(300);
    night.command({ type: 'disarm' }, 'test');
    await playOut();
    await end();
    const { events } = await readArchive(out);
    expect(events.flatMap(({ logged }) => logged?.command.type ?? [])).toEqual(['arm', 'disarm', 'note']);
    expect(events.filter(({ trigger, onsetSeconds }) => trigger && onsetSeconds > 300)).toEqual([]);
    expect((await verifyArchive(out)).problems).toEqual([]);
  });

  it('does not undo an emergency stop at the outputs by seeking back past it', async () => {
    const { night, box, seek, playOut, end } = await paused();
    await seek(400);
    night.command({ type: 'stop' }, 'test');
    await seek(0);
    await playOut();
    expect(box.fired).toEqual([]);
    await end();
  });
});

it("a replay's archive is refused once its input has been overwritten, be it with a file of the same size", async () => {
  const [input, out] = [join(scratch(), 'night.edf'), join(scratch(), 'replay')];
  await sigmaloop('simulate', '--out', input, '--hours', 0.02, '--channels', 1, '--rate', 100);
  await (await createNight({ source: await openInput(input), out, speed: 'max' })).run();
  (await openInput(out)).recording.close();
  const bytes = readFileSync(input);
  bytes[1000] ^= 1;
  writeFileSync(input, bytes);
  await expect(openInput(out)).rejects.toThrow(/night\.edf, which has changed since/);
  expect((await verifyArchive(out)).problems.join()).toContain('night.edf');
});
