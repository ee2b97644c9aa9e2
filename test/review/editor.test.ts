import fc from 'fast-check';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { coverageOf } from '../../src/scoring/coverage.js';
import { blankScoring, type Scoring } from '../../src/scoring/scoring.js';
import type { NightView } from '../../src/wire/review.js';
import { NightClock } from '../../ui/common/clock.js';
import { Cursor } from '../../ui/review/state/cursor.js';
import { Dwell } from '../../ui/review/state/dwell.js';
import { Editor, type Save } from '../../ui/review/state/editor.js';
import type { Settings } from '../../ui/review/state/settings.js';
import { Traces } from '../../ui/review/state/traces.js';

const BLANK = blankScoring('AB', 300);
const span = (onsetSeconds: number, durationSeconds: number) => ({ onsetSeconds, durationSeconds });
const editorOf = (save: Save = () => Promise.resolve('')) => new Editor(BLANK, null, save, () => undefined);

it('undoes and redoes any changes, and ends with the last of them saved', async () => {
  const change = fc.tuple(fc.nat(3), fc.nat(9));
  const holds = async (changes: [number, number][]) => {
    let stored: Scoring | undefined;
    const editor = editorOf((scoring) => Promise.resolve(((stored = scoring), '')));
    const states = changes.map(([kind, k]) => {
      const before = editor.scoring;
      if (kind === 0) editor.toggleBad(`C${k % 2}`);
      else if (kind === 1) editor.addMark('arousals', span(10 * k, 15));
      else editor.setStage(span(30 * k, 30), kind === 2 ? 'N2' : '?');
      return before;
    });
    const last = editor.scoring;
    for (const before of states.toReversed()) expect((editor.undo(), editor.scoring)).toBe(before);
    expect(editor.canUndo).toBe(false);
    while (editor.canRedo) editor.redo();
    await new Promise(setImmediate);
    expect([editor.scoring, stored, editor.isSaved]).toEqual([last, last, true]);
  };
  await fc.assert(fc.asyncProperty(fc.array(change, { minLength: 1 }), holds), { numRuns: 30 });
});

it('joins marks that overlap, and keeps apart those that only meet', () => {
  const editor = editorOf();
  for (const mark of [span(30, 5), span(10, 5), span(20, 10), span(14, 7)]) editor.addMark('artifacts', mark);
  expect(editor.scoring.artifacts).toEqual([span(10, 20), span(30, 5)]);
});

it('takes no new arousal under 3 s, but lengthens one that was stored', () => {
  const editor = editorOf();
  editor.edit({ arousals: [span(50, 0.8)] }, null);
  const marks = [span(10, 2.99), span(20, 3), span(50.5, 2.5)];
  expect(marks.map((mark) => editor.addMark('arousals', mark))).toEqual([false, true, true]);
  expect(editor.scoring.arousals).toEqual([span(20, 3), span(50, 3)]);
  expect(editor.addMark('artifacts', span(10, 0.8))).toBe(true);
});

describe('what was looked at', () => {
  const draft: Scoring = { ...BLANK, startedFrom: 'automatic', stages: [{ ...span(0, 300), stage: 'N2' }] };
  const editing = (scoring: Scoring) =>
    new Editor(
      scoring,
      null,
      () => Promise.resolve(''),
      () => undefined,
    );

  it('is what was staged or seen, and an undo takes back only the first', () => {
    const editor = editing({ ...draft, lookedAt: [] });
    editor.setStage(span(0, 30), 'W');
    editor.see(span(30, 30));
    expect(editor.scoring.lookedAt).toEqual([span(0, 60)]);
    editor.undo();
    expect([editor.scoring.lookedAt, editor.canUndo]).toEqual([[span(30, 30)], false]);
  });

  it('stays unknown for the rest of a scoring that was begun without that record', () => {
    const editor = editing(draft);
    editor.see(span(0, 30));
    expect(coverageOf(editor.scoring)).toMatchObject({ lookedAtShare: 0.1, isKnown: false });
  });

  it('gains nothing from paging through a blank scoring', () => {
    const editor = editorOf();
    editor.see(span(0, 30));
    expect(editor.scoring).toBe(BLANK);
  });

  it('needs a whole second on the screen', () => {
    vi.useFakeTimers();
    onTestFinished(() => void vi.useRealTimers());
    const judged: unknown[] = [];
    const dwell = new Dwell((stretch) => judged.push(stretch));
    for (const [stretch, ms] of [
      [span(0, 30), 999],
      [null, 5000],
      [span(30, 30), 500],
      [span(30, 30), 500],
    ] as const) {
      dwell.show(stretch);
      vi.advanceTimersByTime(ms);
    }
    expect(judged).toEqual([span(30, 30)]);
  });
});

it('says that a save failed, and sends it again before what came since', async () => {
  vi.useFakeTimers();
  onTestFinished(() => void vi.useRealTimers());
  const sent: [number, string | null][] = [];
  const editor = editorOf(({ badChannels }, replaces) => {
    sent.push([badChannels.length, replaces]);
    return sent.length === 1 ? Promise.reject(new Error('The disk is full.')) : Promise.resolve(`r${sent.length}`);
  });
  editor.toggleBad('C3');
  editor.toggleBad('C4');
  await vi.advanceTimersByTimeAsync(100);
  expect([editor.problem, editor.isSaved]).toEqual(['The disk is full.', false]);
  await vi.advanceTimersByTimeAsync(2000);
  expect([editor.problem, editor.isSaved, sent.join(' ')]).toEqual([null, true, '1, 1, 2,r2']);
});

it('pages through an epoch in a short window, and centres it in a long one', () => {
  const settings = { windowSeconds: 10 };
  const cursor = new Cursor(95, 30, settings, () => undefined);
  cursor.turn(4);
  expect([cursor.epoch, cursor.stretch()]).toEqual([1, { fromSeconds: 40, toSeconds: 50 }]);
  expect(cursor.inView).toEqual(span(40, 10));
  settings.windowSeconds = 60;
  expect(cursor.inView).toEqual(span(30, 30));
  expect(cursor.stretch()).toEqual({ fromSeconds: 15, toSeconds: 75 });
  expect([cursor.jump([5, 45, 92, 70, 200], 1), cursor.seconds]).toEqual([true, 70]);
  cursor.turn(9);
  expect([cursor.spanOf(cursor.epoch), cursor.jump([92], 1)]).toEqual([span(90, 5), false]);
});

it('draws a wave as large on a page of one channel as on one of many', () => {
  const view = { channels: [{ label: 'C3', kind: 'eeg', unit: 'uV', rateHz: 100 }] } as unknown as NightView;
  const traces = new Traces(view, { uvPerMm: 7 } as Settings, false);
  const trace = { label: 'C3', signal: 0, reference: [], band: 'eeg' } as const;
  expect([96, 480].map((pixels) => traces.uvIn(pixels, trace))).toEqual([expect.closeTo(177.8), expect.closeTo(889)]);
});

it('reads a time of day as a moment of the night, across midnight', () => {
  const clock = new NightClock('2024-03-01T23:00:00');
  expect(['23:30', '1:00:05', 'late'].map((text) => clock.parse(text))).toEqual([1800, 7205, NaN]);
  expect(clock.at(7205.9)).toBe('01:00:05');
});
