/** A night's triggers, arousals and other marks, from its archive, its annotations or the archive of a second recording. */
import type { Archive } from '../../archive/reader.js';
import type { Choice } from '../../core/choice.js';
import { InputError } from '../../core/errors.js';
import { optionName } from '../../core/option-name.js';
import type { Annotation } from '../../core/recording.js';
import type { Span } from '../../core/span.js';
import { counted, fixed } from '../../core/wording.js';
import type { Remarks } from '../../formats/hypnogram/options.js';
import { refuseIfConcealed } from '../../input/concealment.js';
import { type Input, archiveFolder } from '../../input/open.js';
import { loopHindsight, phaseInHindsight } from '../../rhythm/targeting.js';
import { type MaskedEvent, asKind, isBreathing, isLimbMovement, recurringMarks } from '../mask/marks.js';
import type { MaskKind } from '../mask/parameters.js';
import type { MarkSummary } from '../result.js';
import type { AnalysisSettings } from '../settings.js';
import type { NightSetup } from '../setup.js';
import { noteChoices } from '../staging.js';
import {
  type Annotated,
  describeTexts,
  isArousal,
  isOurTest,
  isOurTrigger,
  markedTriggers,
  marksOf,
  namedMarks,
  ourTriggers,
  withEvents,
} from './annotations.js';
import { type Alignment, alignArchive } from './second-recording.js';
import { type MarkedTrigger, archivedTriggers } from './triggers.js';

interface Triggers {
  readonly triggers: readonly MarkedTrigger[];
  /** The operator's test stimuli. */
  readonly testsSeconds: readonly number[];
  /** The hindsight phase of each second in which the loop's gate was open; null without an archive. */
  readonly eligibleDeg: readonly number[] | null;
  /** That the triggers are from. */
  readonly archive: Archive | null;
  readonly alignment: Alignment | null;
}

/** All times are the analysed recording's. */
export interface NightMarks extends Triggers {
  /** Nothing that tells a trigger's condition or target may be given out. */
  readonly concealed: boolean;
  /** Null where nobody looked for them. */
  readonly arousals: readonly Span[] | null;
  readonly arousalSource: MarkSummary['arousalSource'];
  /** Respiratory events, limb movements and the other marks that are masked. */
  readonly disturbances: readonly MaskedEvent[];
}

const OPTIONS = {
  stimMarks: '--stim-marks',
  shamMarks: '--sham-marks',
  arousalMarks: '--arousal-marks',
  maskMarks: '--mask-marks',
  triggerArchive: '--triggers',
} as const;
const named = (option: keyof typeof OPTIONS): string => optionName(option, OPTIONS[option]);

/** What is gathered on the way. */
interface Reading extends Pick<Input, 'recording'> {
  /** The recording's annotations, and the events of its hypnogram. */
  readonly marked: Annotated;
  readonly settings: AnalysisSettings;
  readonly warnings: string[];
  readonly choices: Choice[];
  /** The annotations that have been given a meaning. */
  readonly used: Set<Annotation>;
}

function take(reading: Reading, marks: Annotation[], meaning: string, option: keyof typeof OPTIONS): Annotation[] {
  for (const mark of marks) reading.used.add(mark);
  if (marks.length > 0)
    reading.choices.push({ text: `Taken as ${meaning}: ${describeTexts(marks)}.`, option: named(option) });
  return marks;
}

function takeNamed(
  reading: Reading,
  meaning: string,
  option: 'stimMarks' | 'shamMarks' | 'arousalMarks' | 'maskMarks',
): Annotation[] {
  const { marked, settings, warnings } = reading;
  const marks = namedMarks(marked, settings[option] ?? [], named(option), warnings);
  if (marks.some(isOurTrigger))
    refuseIfConcealed(reading.recording, named(option), `taking its triggers as ${meaning}`);
  return take(reading, marks, meaning, option);
}

function fromArchive(
  archive: Archive,
  toRecording = (seconds: number): number => seconds,
): Omit<Triggers, 'alignment'> {
  const hindsight = loopHindsight(archive.states);
  const open = archive.states.flatMap(({ gate }, second) =>
    gate === 'open' ? phaseInHindsight(hindsight, second + 0.5) : [],
  );
  const tests = archive.events.filter(({ logged }) => logged?.command.type === 'test');
  return {
    triggers: archivedTriggers(archive.events, hindsight)
      .map((trigger) => ({ ...trigger, onsetSeconds: toRecording(trigger.onsetSeconds) }))
      .filter(({ onsetSeconds }) => Number.isFinite(onsetSeconds)),
    testsSeconds: tests.map(({ onsetSeconds }) => toRecording(onsetSeconds)).filter(Number.isFinite),
    eligibleDeg: open.filter(Number.isFinite),
    archive,
  };
}

async function fromSecondRecording(
  path: string,
  reading: Reading,
): Promise<Triggers & { readonly loopArousals: Span[] }> {
  // Loaded late: its schemas take longer to load than a short recording takes to analyse.
  const archive = await (await import('../../archive/reader.js')).readArchive(archiveFolder(path) ?? path);
  if (archive.continuedAt !== undefined)
    reading.warnings.push((await import('../../archive/continued.js')).movedWarning(archive.path, archive.continuedAt));
  const { alignment, toRecording } = alignArchive(archive, reading.recording, reading.settings, reading.warnings);
  const found = fromArchive(archive, toRecording);
  const lost = archive.events.filter(({ trigger }) => trigger).length - found.triggers.length;
  if (lost > 0)
    reading.warnings.push(`${counted(lost, 'trigger')} of ${path} fell at times that the recording does not hold.`);
  reading.choices.push({
    text: `The triggers are those of ${alignment.archive}, aligned by ${counted(alignment.matchedCount, 'shared pulse')}: it began at ${fixed(alignment.offsetSeconds, 3, ' s')} of this recording, the clocks differ by ${fixed(alignment.driftPpm, 0, ' ppm')}, and a pulse typically strays by ${fixed(alignment.jitterMs, 1, ' ms')}.`,
    option: named('triggerArchive'),
  });
  const loopArousals = arousalsIn(archive).map((span) => ({ ...span, onsetSeconds: toRecording(span.onsetSeconds) }));
  return {
    ...found,
    alignment,
    loopArousals: loopArousals.filter(({ onsetSeconds }) => Number.isFinite(onsetSeconds)),
  };
}

function fromAnnotations(reading: Reading, areNamed: boolean): Triggers {
  const { recording } = reading;
  if (!areNamed) take(reading, marksOf(recording).filter(isOurTrigger), "sigmaloop's own triggers", 'stimMarks');
  const triggers = areNamed
    ? markedTriggers(
        recording.path,
        takeNamed(reading, 'stimuli', 'stimMarks'),
        takeNamed(reading, 'shams', 'shamMarks'),
      )
    : ourTriggers(recording);
  const tests = recording.annotations.filter(isOurTest);
  for (const test of tests) reading.used.add(test);
  return {
    triggers,
    testsSeconds: tests.map(({ onsetSeconds }) => onsetSeconds),
    eligibleDeg: null,
    archive: null,
    alignment: null,
  };
}

const arousalsIn = ({ events }: Archive): Span[] => events.filter(({ type }) => type === 'arousal');

/** Those that are named, else the scorer's, else annotations that say so, else the loop's. */
function chooseArousals(
  reading: Reading,
  scored: readonly Span[],
  ofLoop: Span[] | undefined,
): Pick<NightMarks, 'arousals' | 'arousalSource'> {
  if (reading.settings.arousalMarks?.length)
    return { arousals: takeNamed(reading, 'arousals', 'arousalMarks'), arousalSource: 'annotations' };
  if (scored.length > 0) return { arousals: scored, arousalSource: 'scorer' };
  const annotated = take(reading, marksOf(reading.marked).filter(isArousal), 'arousals', 'arousalMarks');
  if (annotated.length > 0) return { arousals: annotated, arousalSource: 'annotations' };
  return ofLoop ? { arousals: ofLoop, arousalSource: 'loop' } : { arousals: null, arousalSource: null };
}

const unusedIn = ({ marked, used }: Reading): Annotation[] => marksOf(marked).filter((mark) => !used.has(mark));

/** @param nrem Null where the other annotations are an archive's own, or its pulses. */
function chooseDisturbances(reading: Reading, nrem: Uint8Array | null): MaskedEvent[] {
  const masked = (kind: MaskKind, marks: Annotation[], meaning: string): MaskedEvent[] =>
    asKind(kind, take(reading, marks, `${meaning}, which the ISFS is also measured without`, 'maskMarks'));
  const { maskMarks = [] } = reading.settings;
  if (maskMarks.join().toLowerCase() === 'none') return [];
  const known = [
    ...masked('breathing', unusedIn(reading).filter(isBreathing), 'respiratory events'),
    ...masked('limb', unusedIn(reading).filter(isLimbMovement), 'limb movements'),
  ];
  if (maskMarks.length > 0) return [...known, ...asKind('other', takeNamed(reading, 'events to mask', 'maskMarks'))];
  // They stay among the unused, since they may be stimuli that the user has yet to name.
  const recurring = nrem ? recurringMarks(unusedIn(reading), nrem) : [];
  if (recurring.length > 0) {
    const text = `These marks recur through sleep and may disturb sigma, so the ISFS is also measured without them: ${describeTexts(recurring)}.`;
    reading.choices.push({ text, option: named('maskMarks') });
  }
  return [...known, ...asKind('other', recurring)];
}

export async function readMarks(
  { recording, archive }: Input,
  settings: AnalysisSettings,
  { scoring, scoredNrem }: Pick<NightSetup, 'scoring' | 'scoredNrem'>,
  remarks: Remarks,
): Promise<NightMarks> {
  const marked = withEvents(recording, scoring.events);
  const reading: Reading = { recording, marked, settings, warnings: remarks.warnings, choices: [], used: new Set() };
  const { stimMarks, shamMarks, triggerArchive } = settings;
  const areNamed = Boolean(stimMarks?.length) || Boolean(shamMarks?.length);
  if (areNamed || triggerArchive)
    refuseIfConcealed(recording, recording.path, 'stimuli or shams that are named for it');
  if (archive && (areNamed || triggerArchive)) {
    const problem = 'it is an archive, which has triggers of its own';
    throw new InputError(archive.path, problem, 'To take others, analyse the recording itself.');
  }
  const { loopArousals, ...found } = triggerArchive
    ? await fromSecondRecording(triggerArchive, reading)
    : archive
      ? { ...fromArchive(archive), alignment: null, loopArousals: arousalsIn(archive) }
      : { ...fromAnnotations(reading, areNamed), loopArousals: undefined };
  const arousals = chooseArousals(reading, scoring.arousals, loopArousals);
  const disturbances = chooseDisturbances(reading, found.archive ? null : scoredNrem);
  const unused = found.archive ? [] : unusedIn(reading);
  if (unused.length > 0) {
    const option = `${named('stimMarks')}, ${named('shamMarks')}, ${named('arousalMarks')}`;
    reading.choices.push({ text: `Not taken as stimuli, shams or arousals: ${describeTexts(unused)}.`, option });
  }
  noteChoices(remarks, reading.choices);
  const concealed = Boolean(recording.concealed) || found.triggers.some(({ condition }) => condition === 'trigger');
  return { ...found, ...arousals, disturbances, concealed };
}
