/** A protocol's sound, on the real sound output. */
import { hash } from 'node:crypto';
import { readFileSync, readdirSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { openStimulator } from '../../device/stimulators/open.js';
import { createSimulator } from '../../sim/simulator.js';
import { describeArchive } from '../../src/archive/describe.js';
import { readAbout, readArchive } from '../../src/archive/reader.js';
import { revealAbout, sealedFile } from '../../src/archive/sealed.js';
import { type Stimulator, testStimulus } from '../../src/core/stimulator.js';
import { openInput } from '../../src/input/open.js';
import { createNight } from '../../src/trial/create-night.js';
import type { NightOptions } from '../../src/night/options.js';
import { openConcealed } from '../../src/verify/open-concealed.js';
import { PATIENT, linkIs, stimulus, wav } from '../device/stimulators/support.js';
import { scratch, sigmaloop } from '../support/command.js';
import { hasSoundServer, soundServer } from '../support/sound-server.js';
import { EAGER, expectVerified, handStimulator, rig, sleeper, soundStimulator } from './rig.js';

const audio = await import('node-web-audio-api').catch(() => null);
const concealed = { subject: 'p01', visit: 1 };
const TONE = { ...EAGER, sound: 'tone,hz=500,ms=200' };
const LONG_NAME = `${'./'.repeat(300)}whisper.wav`;
const newFolder = () => join(scratch(), 'night');
const text = (out: string, file: string) => readFileSync(join(out, file), 'utf8');

/** Two cues, of which the first is 20 dB softer. */
function cueList() {
  const folder = scratch();
  writeFileSync(join(folder, 'whisper.wav'), wav(48_000, 0.1, 2000));
  writeFileSync(join(folder, 'shout.wav'), wav(48_000, 0.1, 20_000));
  writeFileSync(join(folder, 'words.txt'), `${LONG_NAME}\nshout.wav`);
  return { list: join(folder, 'words.txt'), cue: join(folder, 'shout.wav') };
}

async function opened(spec = 'sound,level=-40,device=none') {
  const output = await openStimulator(spec);
  onTestFinished(() => output.close());
  return output;
}

describe('a night whose protocol has a sound', () => {
  it.each([
    ['no output', [], "none that can play the protocol's sound"],
    ['a trigger box alone', [handStimulator()], "none that can play the protocol's sound"],
    ["a program's own sound", [soundStimulator()], 'Output box: it has a sound of its own'],
  ])('is refused with %s', async (_, outputs, message) => {
    await expect(rig({ protocol: TONE, outputs })).rejects.toThrow(message);
  });

  it('is simulated and replayed with no outputs, but not with others that would ignore it', async () => {
    const options = { protocol: { sound: 'missing.wav' }, speed: 'max', durationSeconds: 5 } as const;
    const out = newFolder();
    await (await createNight({ ...options, source: sleeper(), out })).run();
    const source = await openInput(out);
    onTestFinished(() => source.recording.close());
    await (await createNight({ ...options, source, out: newFolder() })).run();
    for (const each of [source, sleeper()])
      await expect(
        createNight({ ...options, source: each, out: newFolder(), outputs: [handStimulator()] }),
      ).rejects.toThrow('or give no outputs');
  });

  it('needs none if it only records', async () => {
    await (await rig({ protocol: TONE, outputs: [], arm: false, recordOnly: true })).end();
  });
});

describe.skipIf(!audio)('concealed nights with different sounds', () => {
  async function run(options: Partial<NightOptions>) {
    const sound = await openStimulator('sound,level=-40,device=none');
    // Whether a busy computer plays a sound in time must not differ between the nights.
    const output: Stimulator = { ...sound, fire: () => Promise.resolve() };
    const night = await rig({ ...options, outputs: [output] });
    night.night.command({ type: 'test' }, 'test');
    await night.feed(160);
    await night.end('SIGTERM');
    return night;
  }

  let own: Awaited<ReturnType<typeof run>>, words: typeof own, list: string;
  beforeAll(async () => {
    ({ list } = cueList());
    own = await run({ protocol: EAGER, concealed });
    words = await run({ protocol: { ...EAGER, sound: relative('.', list) }, concealed });
  });

  it('are alike in all that can be read or seen', async () => {
    const readable = async ({ out, night, seen }: typeof own) => [
      readdirSync(out).map((name) => name === 'archive.json' || statSync(join(out, name)).size),
      { ...JSON.parse(text(out, 'archive.json')), startTime: null, anchors: null, end: null },
      text(out, 'events.tsv').replace(/\b[\da-f]{200,}/g, (cell) => String(cell.length)),
      describeArchive(await readArchive(out)),
      { ...night.info, startTime: null, archivePath: null },
      { ...seen, status: { ...seen.status, disk: null } },
    ];
    expect(words.triggers().length).toBeGreaterThan(1);
    expect(await readable(words)).toEqual(await readable(own));
    expect(words.seen.status.outputs[0].detail).toBe('concealed sound at -40 dB, on no sound card');
  });

  it('keep their sound through a resume, and tell it once they are opened', async () => {
    const before = words.triggers().length;
    await expect(rig({ out: words.out, resume: true, outputs: [] })).rejects.toThrow("the protocol's sound");
    const resumed = await run({ out: words.out, resume: true, arm: true });
    expect(resumed.seen.events.filter(({ text }) => text?.includes('outputs are not set'))).toEqual([]);
    expect(new Set((await readArchive(words.out)).events.flatMap(({ dose }) => dose?.levelDb ?? []))).toEqual(
      new Set([-40]),
    );

    const copy = newFolder();
    await openConcealed(words.out, copy);
    await expectVerified(copy);
    const { about, events } = await readArchive(copy);
    const doses = events.filter(({ trigger }) => trigger).map(({ dose }) => dose);
    expect(doses.length).toBeGreaterThan(before);
    const cues = [
      { cue: expect.stringMatching(/^….*whisper.wav$/), levelDb: -60 },
      { cue: 'shout.wav', levelDb: -40 },
    ];
    expect(doses).toEqual(doses.map((_, index) => cues[index % 2]));
    expect(events.find(({ logged }) => logged?.command.type === 'test')?.dose).toEqual({ cue: 'pink', levelDb: -40 });
    expect(about.protocol.sound).toBe(list);
    expect(about.outputSettings).toEqual([
      {
        ...{ kind: 'sound', sound: 'cues', levelDb: -40, ceilingDb: -12, rampMs: 5 },
        ...{ device: 'none', latency: 'interactive', cardRateHz: expect.any(Number) },
        cues: [expect.objectContaining({ name: LONG_NAME }), expect.objectContaining({ name: 'shout.wav' })],
        testSound: expect.objectContaining({ sound: 'pink', lengthMs: 50 }),
      },
    ]);
  });

  it('have sealed files of one size, even with 500 cues and many resumes', () => {
    const { about, model } = revealAbout({ path: own.out, about: readAbout(own.out) });
    const cues = Array.from({ length: 500 }, (_, i) => ({ path: `${list}/${i}.wav`, sha256: hash('sha256', `${i}`) }));
    const run = { outputs: ['sound'], outputSettings: [{ cues }] };
    const resume = { ...run, sample: 0, utc: new Date().toISOString(), programVersion: '1', source: about.source };
    const many = { ...about, ...run, resumes: Array.from({ length: 10 }, () => resume) };
    const path = scratch();
    writeFileSync(join(path, 'sealed.bin'), sealedFile(many, model));
    expect(statSync(join(path, 'sealed.bin')).size).toBe(statSync(join(own.out, 'sealed.bin')).size);
    expect(revealAbout({ path, about }).about).toEqual(many);
  });

  it.each([
    ['missing', (cue: string) => rmSync(cue)],
    ['damaged', (cue: string) => writeFileSync(cue, 'no sound')],
  ])('do not name a file that is %s, as an open night does', async (_, spoil) => {
    const { list, cue } = cueList();
    spoil(cue);
    const refusal = async (options: object) =>
      rig({ protocol: { sound: list }, outputs: [await opened()], ...options }).then(String, String);
    expect(await refusal({})).toContain(cue);
    expect(await refusal({ concealed })).toMatch(/^InputError: sound: a file is missing, [^/\\]*$/);
  });
});

describe.skipIf(!audio)('monitor --resume', () => {
  it.each([
    ['names it in an open night', undefined],
    ['does not name it in a concealed one', concealed],
  ])("goes on with the protocol's sound, and %s", async (_, concealed) => {
    const out = newFolder();
    const output = 'sound,level=-40,device=none';
    const night = await createNight({
      source: createSimulator({ seed: 1, rateHz: 100, channelCount: 1, durationSeconds: 3600 }),
      outputs: [await opened(output)],
      launch: { folder: scratch(), flags: { source: 'sim', channels: 1, rate: 100, output: [output] } },
      ...{ out, concealed, protocol: TONE, speed: 10 },
    });
    night.states$.subscribe(() => setImmediate(() => night.command({ type: 'end' }, 'SIGTERM')));
    await night.run();
    const words = ['--headless', '--speed', 'max', '--duration', 200];
    const { status, stdout, stderr } = await sigmaloop('monitor', '--resume', out, ...words);
    const described = describeArchive(await readArchive(out)).join();
    expect([status, /tone/.test(stdout + stderr), /tone/.test(described)]).toEqual([0, !concealed, !concealed]);
    const { about } = revealAbout({ path: out, about: readAbout(out) });
    expect(about.resumes?.[0].outputSettings?.[0]).toMatchObject({ sound: 'tone', frequencyHz: 500, lengthMs: 200 });
  });
});

describe.runIf(hasSoundServer())("a protocol's sound on a sound card", () => {
  const play = (output: Stimulator, what = stimulus('stim')) =>
    expect.poll(() => output.fire(what).then(() => 'played'), PATIENT).toBe('played');

  it("is played at the output's level, also after the card was lost, while a test has the output's own", async () => {
    const server = await soundServer('earphones');
    const { list } = cueList();
    const output = await opened('sound:tone,ms=1000,level=-30');
    await output.followPlan!({ sound: list, concealed: true });
    const heard = async (what: ReturnType<typeof stimulus>) => {
      await play(output, what);
      await server.hears('earphones', 90);
      return server.heardOn('earphones').levelDb;
    };
    expect(await heard(stimulus('stim'))).toBe(-50);

    await server.unplug('earphones');
    await linkIs(output, false);
    await server.plug('earphones');
    await linkIs(output, true);
    expect(await heard(stimulus('stim'))).toBe(-50);
    await play(output, testStimulus(0));
    await server.hears('earphones', 500);
    expect(server.heardOn('earphones').levelDb).toBe(-30);
  });
});
