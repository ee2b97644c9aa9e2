/** A night's events as the annotations of an export, and its triggers back from them. */
import type { NightEvent, TriggerDetail } from '../core/events.js';
import type { Annotation } from '../core/recording.js';

/** What an export does not tell is null. */
export interface ExportedTrigger {
  readonly onsetSeconds: number;
  /** `trigger` is a concealed night's stimulus or sham. */
  readonly type: 'stim' | 'sham' | 'trigger';
  /** `sent` unless the export says otherwise. */
  readonly delivery: TriggerDetail['delivery'];
  readonly targetDeg: number | null;
  /** What the loop expected at the onset. */
  readonly phaseDeg: number | null;
  readonly control: boolean;
  readonly cue: string | null;
}

const TRIGGER = /^(stim|sham|trigger)(?:_(late|failed|unconfirmed))?(?: |$)/;
const DETAILS = /^details(?: target=(\S+))?(?: phase=(\S+))?( control)?( dry-run)?(?: cue=(.*))?$/;

/** A trigger's annotation, or that of its details. */
export const isTriggerText = (text: string): boolean => TRIGGER.test(text) || DETAILS.test(text);

function detailsOf(event: NightEvent, trigger: TriggerDetail): string[] {
  const degrees = (name: string, value: number): string =>
    Number.isFinite(value) ? `${name}=${Number(value.toFixed(1))}` : '';
  const dryRun = trigger.delivery === 'logged' ? 'dry-run' : '';
  if (event.type === 'trigger') return [dryRun];
  const cue = event.dose?.cue;
  const aim = [
    degrees('target', trigger.targetDeg),
    degrees('phase', trigger.phaseDeg),
    trigger.control ? 'control' : '',
  ];
  return [...aim, dryRun, cue ? `cue=${cue}` : ''];
}

/**
 * `spindle C3`, `stim C3`, or `stim_late C3` for one that was lost. A trigger's details are an annotation of their own
 * at the same onset, so that a program that groups annotations by their text finds all stimuli under one.
 */
export function eventAnnotations(event: NightEvent): Annotation[] {
  const { onsetSeconds, durationSeconds, type, channel, text, trigger } = event;
  const isLost = trigger !== undefined && trigger.delivery !== 'sent' && trigger.delivery !== 'logged';
  const word = isLost ? `${type}_${trigger.delivery}` : type;
  const words = type === 'trigger' ? [word] : [word, channel, text];
  const details = trigger ? detailsOf(event, trigger).filter(Boolean) : [];
  return [
    { onsetSeconds, durationSeconds, text: words.filter(Boolean).join(' ') },
    ...(details.length > 0 ? [{ onsetSeconds, durationSeconds: 0, text: `details ${details.join(' ')}` }] : []),
  ];
}

/** The triggers among the annotations of one of our exports. A test stimulus is none. */
export function exportedTriggers(annotations: readonly Annotation[]): ExportedTrigger[] {
  const details = new Map(
    annotations.filter(({ text }) => DETAILS.test(text)).map((each) => [each.onsetSeconds, each.text]),
  );
  return annotations.flatMap(({ onsetSeconds, text }) => {
    const [, type, fault]: (string | undefined)[] = TRIGGER.exec(text) ?? [];
    if (type === undefined) return [];
    const [, target, phase, control, dryRun, cue]: (string | undefined)[] =
      DETAILS.exec(details.get(onsetSeconds) ?? '') ?? [];
    return {
      onsetSeconds,
      type: type as ExportedTrigger['type'],
      delivery: (fault ?? (dryRun ? 'logged' : 'sent')) as ExportedTrigger['delivery'],
      targetDeg: target === undefined ? null : Number(target),
      phaseDeg: phase === undefined ? null : Number(phase),
      control: control !== undefined,
      cue: cue ?? null,
    };
  });
}
