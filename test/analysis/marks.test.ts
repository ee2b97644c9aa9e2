/** One stimulated night, as its archive, its export, a lab's annotated file, a second recording and a concealed archive. */
import { readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { firstValueFrom } from 'rxjs';
import { describe, expect, it } from 'vitest';
import { createSimulator } from '../../sim/simulator.js';
import { analyzeNight } from '../../src/analysis/analyze.js';
import { isNamedBy } from '../../src/analysis/marks/annotations.js';
import type { AnalysisOptions } from '../../src/analysis/settings.js';
import type { Annotation } from '../../src/core/recording.js';
import { DIGITAL_RANGE } from '../../src/formats/edf/header.js';
import { EdfWriter } from '../../src/formats/edf/writer.js';
import { exportRecording } from '../../src/formats/export/export.js';
import { openInput } from '../../src/input/open.js';
import { createNight } from '../../src/trial/create-night.js';
import type { NightOptions } from '../../src/night/options.js';
import { writeAnalysis } from '../../src/results/night.js';
import { scratch } from '../support/command.js';
import { expectClose } from '../support/numbers.js';
import { allN2 } from './nights.js';

const SECONDS = 2400;
const hypnogram = allN2(SECONDS);
const PROTOCOL = { name: 'hush-hush', targets: ['peak', 'trough'], shamShare: 0.4, maxPhaseSdDeg: 70, seed: 1 };

async function runNight(options: Partial<NightOptions> = {}) {
  const out = join(scratch(), 'night');
  const source = createSimulator({
    seed: 3,
    rateHz: 100,
    channelCount: 1,
    durationSeconds: SECONDS,
    sleepLatencySeconds: 0,
    artifacts: false,
  });
  const night = await createNight({ source, out, protocol: PROTOCOL, hypnogram, arm: true, speed: 'max', ...options });
  night.states$.subscribe(({ timeSeconds }) => {
    if (timeSeconds === 2) night.command({ type: 'note', text: 'The <b>door</b> creaks' }, 'tech');
    if (timeSeconds === 3) night.command({ type: 'test' }, 'tech');
  });
  const summary = firstValueFrom(night.summary$);
  await night.run();
  return { out, summary: await summary };
}

const analyse = (path: string, options: AnalysisOptions = {}) =>
  analyzeNight(path, { hypnogram, only: ['isfs', 'stimulation'], ...options });

const { out: archive, summary } = await runNight();
const night = await analyse(archive);
const { trials, effects } = night.stimulation!;
const evokedOf = (result: typeof night) => result.stimulation!.effects[0].contrasts[0];

/** The same EEG from `lateSeconds` on, with marks at the archive's times, and a channel that goes high at each pulse. */
async function labFile(marks: Omit<Annotation, 'durationSeconds'>[], lateSeconds = 0, pulses: number[] = []) {
  const [{ recording }, path] = [await openInput(archive), join(scratch(), 'lab.edf')];
  const [eeg, line] = [0, 0].map(() => new Float64Array(100 * (SECONDS - lateSeconds)));
  recording.read([0], 100 * lateSeconds, [eeg]);
  recording.close();
  for (const at of pulses)
    line.fill(
      -900,
      Math.max(0, Math.round(100 * (at - lateSeconds))),
      Math.max(0, Math.round(100 * (at - lateSeconds)) + 2),
    );
  const range = { unit: 'uV', physicalMin: -1000, physicalMax: 1000, ...DIGITAL_RANGE.EDF, samplesPerRecord: 100 };
  const signals = ['C3', 'Trigger'].map((label) => ({ label, ...range }));
  const writer = new EdfWriter(path, { kind: 'EDF', startTime: null, recordSeconds: 1, signals, annotationBytes: 120 });
  for (const { onsetSeconds, text } of marks)
    if (onsetSeconds > lateSeconds)
      writer.annotate({ onsetSeconds: onsetSeconds - lateSeconds, durationSeconds: 0, text });
  writer.append([eeg, line]);
  writer.close();
  return path;
}

it.each([
  ['s1', 'S  1', true],
  ['S 1', 'Stimulus/S  1', true],
  ['S1', 'S 11', false],
  ['cue*', 'Cue 12', true],
  ['*tone*50', 'A tone of 50', true],
  ['a*a', 'a', false],
  ['(.*)', 'anything', false],
])('the pattern %s and the text %s: %s', (pattern, text, expected) => {
  expect(isNamedBy(pattern, { text })).toBe(expected);
});

describe('an archive', () => {
  it('has the targeting accuracy that its own summary gave', () => {
    expect(trials.length).toBeGreaterThan(20);
    for (const { targetDeg, errorDeg, inRightHalfCycle } of summary.targets) {
      const own = night.stimulation!.accuracy.find(
        ({ condition, group }) => condition === 'both' && group === targetDeg,
      )!;
      expectClose([own.meanErrorDeg, own.halfCycleShare], [errorDeg!, inRightHalfCycle!], 0.05);
    }
  });

  it('has its protocol and the methods of its loop in its report, and the caveat at its ISFS', () => {
    const folder = scratch();
    writeAnalysis(night, folder);
    expect(readFileSync(join(folder, 'report.html'), 'utf8').replace(/\s+/g, ' ')).toMatch(
      /after each trigger taken out, strength at C3 is.*had 1 test stimulus.*hush-hush.*The &#60;b&#62;door.*maxPhaseSdDeg.*linear predictor.*aimed at peak \(0°\) and trough \(180°\).*The gate opened.*40% of triggers were shams.*not blinded/,
    );
  });

  it('refuses marks of another source', async () => {
    await expect(analyse(archive, { stimMarks: ['S1'] })).rejects.toThrow(/triggers of its own/);
  });
});

it('our own export gives the effects of its archive, by target too', async () => {
  const [{ recording, archive: read }, out] = [await openInput(archive), join(scratch(), 'night.bdf')];
  exportRecording(recording, { out, events: read!.events });
  recording.close();
  const exported = await analyse(out);
  const means = (all: typeof effects) =>
    all.flatMap(({ contrasts: [{ stim, sham, stimCount }] }) => [stim, sham, stimCount]);
  expectClose(means(exported.stimulation!.effects), means(effects), 0.05);
  expect(exported.choices.map(({ text }) => text).join()).toMatch(/^Taken as sigmaloop's own triggers: "stim C3"/);
  expect([exported.marks.testCount, night.marks.testCount]).toEqual([1, 1]);
  expect(exported.notes.join()).not.toContain('Not taken');
});

describe("a lab's own marks", async () => {
  const codeOf = ({ condition, targetDeg }: (typeof trials)[number]) =>
    condition === 'sham' ? 'S  9' : targetDeg ? 'S  2' : 'S  1';
  const others = [
    { onsetSeconds: trials[0].onsetSeconds + 5, text: 'Arousal (EEG)' },
    { onsetSeconds: 5, text: 'Ms Surname is asleep' },
  ];
  const path = await labFile([...trials.map((trial) => ({ ...trial, text: codeOf(trial) })), ...others]);

  it('are listed when nobody has said what they are, less what may be a note', async () => {
    const { stimulation, choices, marks } = await analyse(path);
    expect([stimulation, marks.arousalCount]).toEqual([null, 1]);
    expect(choices.at(-1)).toMatchObject({
      text: expect.stringMatching(/^Not taken .*"S {2}9" \(\d+\).* and 1 other\.$/),
      option: expect.stringContaining('stimMarks'),
    });
  });

  it('give the same responses once they are named, with each text as a cue', async () => {
    const named = await analyse(path, { stimMarks: ['S1', 's 2', 'S3'], shamMarks: ['S9'] });
    // Trial by trial, since an archive's means are weighted by target, which marks do not tell.
    const each = (all: typeof trials) => all.map(({ evokedUv }) => evokedUv);
    expectClose(each(named.stimulation!.trials), each(trials), 0.05);
    expect(named.stimulation!.trials.map(({ condition }) => condition)).toEqual(
      trials.map(({ condition }) => condition),
    );
    expect(named.stimulation!.effectsByCue.map(({ cue, contrasts }) => [cue, contrasts[0].shamCount])).toEqual([
      ['S 1', evokedOf(night).shamCount],
      ['S 2', evokedOf(night).shamCount],
    ]);
    expect([named.stimulation!.trials[0].arousal, named.stimulation!.accuracy]).toEqual([1, []]);
    expect(named.warnings.join()).toContain('names "S3", but no annotation has that text');
    expect(writeAnalysis(named, scratch()).join()).toContain('responses-by-cue');
  });

  it('cannot be stimuli and shams at once', async () => {
    await expect(analyse(path, { stimMarks: ['S*'], shamMarks: ['S9'] })).rejects.toThrow(
      /"S {2}9" is named as a stimulus and as a sham/,
    );
  });
});

describe('a second recording that began 400 s later', async () => {
  const pulses = trials.filter(({ condition }) => condition === 'stim').map(({ onsetSeconds }) => onsetSeconds);
  const path = await labFile(
    pulses.map((onsetSeconds) => ({ onsetSeconds, text: 'TTL' })),
    400,
    pulses,
  );
  const held = trials.filter(({ onsetSeconds }) => onsetSeconds > 400);

  it.each([{}, { pulseMarks: ['ttl'] }, { pulseChannel: 'Trigger' }])(
    'gets the triggers, shams too, by %o',
    async (options) => {
      const { stimulation, marks, loop } = await analyse(path, {
        triggerArchive: archive,
        hypnogram: allN2(2000),
        ...options,
      });
      expectClose(
        stimulation!.trials.map(({ onsetSeconds }) => onsetSeconds + 400),
        held.map(({ onsetSeconds }) => onsetSeconds),
        0.011,
      );
      expect(stimulation!.trials.map(({ condition, errorDeg }) => [condition, errorDeg])).toEqual(
        held.map(({ condition, errorDeg }) => [condition, errorDeg]),
      );
      expect(marks.alignment!.offsetSeconds).toBeCloseTo(-400, 1);
      expect(loop!.protocol!.name).toBe('hush-hush');
    },
  );

  it('is refused when its pulses are those of another night', async () => {
    const other = await labFile(pulses.map((at, i) => ({ onsetSeconds: at + ((i * i) % 7), text: 'TTL' })));
    await expect(analyse(other, { triggerArchive: archive })).rejects.toThrow(/cannot be matched/);
  });
});

it('a concealed night is analysed, with nothing that tells its conditions or targets', async () => {
  const { out } = await runNight({ concealed: { subject: 'p1', visit: 1 } });
  const [concealed, folder] = [await analyse(out, { only: undefined }), scratch()];
  expect(concealed).toMatchObject({
    stimulation: null,
    input: { concealed: true },
    marks: { triggerCount: trials.length },
  });
  expect(concealed.isfs![0]).toMatchObject({ strength: night.isfs![0].strength, unevokedStrength: NaN });
  expect(concealed.isfs![0]).toMatchObject({
    maskedStrength: NaN,
    unmaskedPRhythm: NaN,
    pRhythm: night.isfs![0].pRhythm,
  });
  expect(concealed.masking.events.filter(({ kind }) => kind === 'trigger')).toEqual([]);
  expect(night.masking.events.filter(({ kind }) => kind === 'trigger')).toHaveLength(trials.length + 1);
  writeAnalysis(concealed, folder);
  for (const file of readdirSync(folder).filter((name) => name.includes('.'))) {
    const text = readFileSync(join(folder, file), 'utf8').replace(/base64,[^"]*/g, '');
    expect([file, text.match(/hush-hush|shamShare|target_deg|Aim:|aimed at|\t(stim|sham)\t|\d+ shams?/)?.[0]]).toEqual([
      file,
      undefined,
    ]);
  }
  await expect(analyse(await labFile([]), { triggerArchive: out })).rejects.toThrow(/concealed/);
});
