/** What happened in a night, as its archive or its annotations have it. Nothing is decided anew. */
import type { NightEvent } from '../core/events.js';
import type { Annotation } from '../core/recording.js';
import { hypnogramFromEpochs } from '../core/stage.js';
import { blindAnnotations } from '../formats/blind.js';
import { exportedTriggers, isTriggerText } from '../formats/event-text.js';
import { marksGap } from '../formats/gaps.js';
import type { Input } from '../input/open.js';
import { MARK_KINDS } from '../wire/frames.js';
import type { LoggedMark, LoggedNote, LoggedTrigger, NightView } from '../wire/review.js';

export type NightLog = Pick<NightView, 'triggers' | 'marks' | 'notes' | 'loopStages' | 'concealedTriggerCount'>;

const noteOf = ({ onsetSeconds, text }: Annotation): LoggedNote => ({ kind: 'marker', onsetSeconds, text });

function triggersOf(events: readonly NightEvent[], blinded: boolean): LoggedTrigger[] {
  return events.flatMap(({ type, onsetSeconds, trigger, dose }) => {
    if (!trigger) return [];
    const { number, targetDeg, control, delivery } = trigger;
    const condition = !blinded && (type === 'stim' || type === 'sham') ? type : null;
    const aim = { targetDeg: Number.isFinite(targetDeg) ? targetDeg : null, control };
    return { number, onsetSeconds, condition, delivery, ...aim, levelDb: dose?.levelDb ?? null };
  });
}

function recordedMarks({ recording: { gaps, badStretches = [] } }: Input): LoggedMark[] {
  return [
    ...gaps.map(({ onsetSeconds, durationSeconds }) => ({ kind: 'gap' as const, onsetSeconds, durationSeconds })),
    ...badStretches.map(({ onsetSeconds, durationSeconds }) => ({
      kind: 'artifact' as const,
      onsetSeconds,
      durationSeconds,
    })),
  ];
}

/** An archive's own EEG file repeats its events as annotations; the recording of a replay has others. */
function annotationsOf({ recording, archive }: Input): Annotation[] {
  const own = archive && !archive.about.input ? [] : recording.annotations.filter((each) => !marksGap(each));
  const markers = archive?.events.filter(({ type }) => type === 'marker') ?? [];
  return [...own, ...markers.map(({ onsetSeconds, text = '' }) => ({ onsetSeconds, durationSeconds: 0, text }))];
}

const byOnset = (a: LoggedNote, b: LoggedNote): number => a.onsetSeconds - b.onsetSeconds;

export function scorersLog(input: Input): NightLog {
  const notes = blindAnnotations(annotationsOf(input)).map(noteOf).sort(byOnset);
  return { triggers: [], marks: recordedMarks(input), notes, loopStages: null };
}

/** Without the triggers, and without the spindles and slow waves that may have answered them. */
export function concealedLog(input: Input): NightLog {
  const { triggers, marks, notes, loopStages } = fullLog(input);
  const exported = exportedTriggers(input.recording.annotations);
  return {
    triggers: [],
    concealedTriggerCount: (input.archive ? triggers : exported).length || undefined,
    marks: marks.filter(({ kind }) => kind !== 'spindle' && kind !== 'slow_wave'),
    notes: input.archive ? notes : notes.filter(({ text }) => !isTriggerText(text)),
    loopStages,
  };
}

export function fullLog(input: Input): NightLog {
  const { archive } = input;
  const events = archive?.events ?? [];
  const detections = events.flatMap(({ type, onsetSeconds, durationSeconds, text }) => {
    const kind = MARK_KINDS.find((name) => name === type);
    return kind && kind !== 'gap' ? { kind, onsetSeconds, durationSeconds, cause: text } : [];
  });
  const happenings = events
    .filter(({ type }) => type === 'command' || type === 'alarm' || type === 'move')
    .map(({ type, onsetSeconds, text = '' }) => ({ kind: type, onsetSeconds, text }));
  // Stages are shown as a hypnogram, and would bury every other annotation.
  const annotations = annotationsOf(input).filter(({ text }) => !/^sleep[ _]stage/i.test(text));
  return {
    triggers: triggersOf(events, archive?.about.protocol.blinded ?? false),
    marks: [...recordedMarks(input), ...detections],
    notes: [...annotations.map(noteOf), ...happenings].sort(byOnset),
    loopStages: archive
      ? hypnogramFromEpochs(
          archive.states.map(({ stage }) => stage),
          1,
        )
      : null,
  };
}
