/** Where a night departed from the routine, as far as its archive and its checklist tell. None tells the condition. */
import type { MorningSummary } from '../archive/morning.js';
import { formatClock } from '../core/clock.js';
import { counted, listed, percent } from '../core/wording.js';
import type { Verification } from '../verify/verify.js';
import type { NightRecord } from './ledger/state.js';
import { BIOCALIBRATION } from './marks.js';

/** What is found in a night's archive. */
export interface NightFindings {
  readonly summary: MorningSummary;
  readonly hasBaseline: boolean;
  readonly verification: Verification;
}

export interface Deviation {
  readonly text: string;
  /** It puts the night's use in doubt, and so makes it a poor night in the overview. */
  readonly serious: boolean;
}

/** The share of a recording that may be lost or spoilt, and the least that should be N2 or N3. */
const MOST_SPOILT = 0.1;
const LEAST_NREM = 0.25;

type Finding = string | false | undefined;

type InArchive = Omit<NightFindings, 'hasBaseline'>;

function seriousOnes(
  { summary, verification }: InArchive,
  { leftCutOff }: NightRecord,
  stimulates: boolean,
): Finding[] {
  const { closed, durationSeconds, armedSeconds, triggers, gaps, electrodes, sleep } = summary;
  const spoilt = Math.min(1, (gaps.seconds + electrodes.badSeconds) / durationSeconds);
  const nrem = (sleep.stageSeconds.N2 + sleep.stageSeconds.N3) / durationSeconds;
  return [
    verification.problems.length > 0 && 'The archive does not verify.',
    (!closed || leftCutOff) && 'The night was cut off, and not resumed.',
    stimulates &&
      triggers.sent + triggers.logged === 0 &&
      (armedSeconds === 0 ? 'The loop was never armed.' : 'No trigger went out.'),
    spoilt > MOST_SPOILT && `The loop's signal was lost or bad for ${percent(spoilt)} of the recording.`,
    nrem < LEAST_NREM && `Only ${percent(nrem)} of the recording was N2 or N3.`,
  ];
}

function inTheNight({ summary }: InArchive, { sound }: NightRecord): Finding[] {
  const { mode, outages, gaps, triggers, doses, overrides, electrodes, tests, lightsOffSeconds, lightsOnSeconds } =
    summary;
  const undelivered = Object.entries(triggers).filter(
    ([delivery, count]) => count > 0 && delivery !== 'sent' && delivery !== 'logged',
  );
  const inBed = ({ timeSeconds }: { timeSeconds: number }): boolean =>
    timeSeconds > (lightsOffSeconds ?? Infinity) && timeSeconds < (lightsOnSeconds ?? Infinity);
  const otherLevels = sound ? doses.filter(({ levelDb }) => levelDb !== sound.levelDb) : [];
  return [
    ...outages.map(
      ({ durationSeconds }) => `The night was cut off, and resumed after ${formatClock(durationSeconds)}.`,
    ),
    gaps.count > outages.length && `The EEG has ${counted(gaps.count, 'gap')}, of ${formatClock(gaps.seconds)} in all.`,
    mode === 'live' && triggers.logged > 0 && `${counted(triggers.logged, 'trigger')} had no output to go to.`,
    ...undelivered.map(
      ([delivery, count]) => `${counted(count, 'trigger')} may not have reached the sleeper (${delivery}).`,
    ),
    ...otherLevels.map(
      ({ levelDb, triggers }) =>
        `${counted(triggers, 'trigger')} at ${levelDb} dB, not the ${sound?.levelDb} dB that was set.`,
    ),
    overrides.length > 0 && `The loop was overridden by hand: ${counted(overrides.length, 'command')}.`,
    electrodes.moves.length > 0 && `The loop changed its channel ${counted(electrodes.moves.length, 'time')}.`,
    tests.some(inBed) && `${counted(tests.filter(inBed).length, 'test stimulus', 'test stimuli')} after lights-off.`,
  ];
}

/** One that was replaced or discarded before lights-off did no harm. */
function doubtedBaselines({ summary: { baselines, lightsOffSeconds } }: InArchive): Finding[] {
  return baselines.map(({ timeSeconds, doubted, discardedAtSeconds }, turn) => {
    const untilSeconds = discardedAtSeconds ?? baselines.at(turn + 1)?.timeSeconds ?? Infinity;
    const use = untilSeconds === Infinity ? 'the rest of the night' : formatClock(untilSeconds - timeSeconds);
    return (
      doubted &&
      untilSeconds > (lightsOffSeconds ?? 0) &&
      `A waking baseline looked like sleep, and may have kept the gate shut for ${use}.`
    );
  });
}

function inTheChecklist(
  { summary, hasBaseline }: NightFindings,
  { safety, electrodes, alarm }: NightRecord,
): Finding[] {
  const steps = {
    'the question about epilepsy': safety,
    'the check of the electrodes': electrodes,
    "the alarm's sound": alarm,
    'the waking baseline': hasBaseline,
    'the biocalibration': summary.notes.some(({ text }) => text.startsWith(BIOCALIBRATION)),
    'the mark for lights-off': summary.lightsOffSeconds !== null,
  };
  const missed = Object.entries(steps).flatMap(([step, done]) => (done ? [] : step));
  return [
    electrodes && electrodes.notGood.length > 0 && `Not good at the last check: ${listed(electrodes.notGood)}.`,
    alarm?.silent && "Alarms had no sound on the night's computer.",
    missed.length > 0 && `Left out: ${listed(missed)}.`,
  ];
}

/** @param stimulates False for a night that only records, and so is none the poorer without triggers. */
export function deviationsOf(
  findings: NightFindings,
  record: NightRecord,
  wasUnblinded: boolean,
  stimulates = true,
): Deviation[] {
  const lesser = [
    wasUnblinded && 'Its condition was shown in an emergency.',
    ...inTheNight(findings, record),
    ...doubtedBaselines(findings),
    ...inTheChecklist(findings, record),
  ];
  const found = (texts: Finding[], serious: boolean): Deviation[] =>
    texts.flatMap((text) => (text ? { text, serious } : []));
  return [...found(seriousOnes(findings, record, stimulates), true), ...found(lesser, false)];
}

/** Those that a study's report gives. The steps of the checklist stay on the morning's sheet. */
export function reportedDeviations(findings: InArchive, record: NightRecord): string[] {
  const all = [...seriousOnes(findings, record, true), ...inTheNight(findings, record), ...doubtedBaselines(findings)];
  return all.filter((text) => typeof text === 'string');
}
