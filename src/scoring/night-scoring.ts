/** All that people have said of a night, as every command takes it: its stages, bad stretches, arousals and bad channels. */
import { basename } from 'node:path';
import { InputError } from '../core/errors.js';
import { optionName } from '../core/option-name.js';
import type { Annotation, Recording } from '../core/recording.js';
import type { Span } from '../core/span.js';
import type { Hypnogram } from '../core/stage.js';
import { counted, listed } from '../core/wording.js';
import { withFile } from '../formats/byte-file.js';
import { type Findings, type HypnogramOptions, unusedOptionWarnings } from '../formats/hypnogram/options.js';
import { embeddedHypnogram, readHypnogram } from '../formats/hypnogram/read.js';
import { markedBadChannels } from '../formats/marks.js';
import { decodeText } from '../formats/text.js';
import { type ScoringCoverage, byHandWork, coverageInWords, coverageOf } from './coverage.js';
import { scoringFiles, scoringFolder } from './place.js';
import { NO_SCORER, type Scoring, scoredSeconds, scorerKey } from './scoring.js';

/** What `openInput` returns, as far as it matters here. */
export interface ScoredInput {
  readonly recording: Recording;
  readonly archive?: {
    readonly path: string;
    readonly about: { readonly hypnogram?: Hypnogram | null; readonly input?: object | null };
  } | null;
}

export interface ScoringOptions extends HypnogramOptions {
  /** A file, or the stages themselves. They come before all others. */
  readonly hypnogram?: string | Hypnogram;
}

export interface ScoredStages {
  readonly source: 'file' | 'given' | 'scorer' | 'annotations' | 'archive';
  /** The hypnogram's file without its folder, or the scorer. */
  readonly name: string | null;
  readonly hypnogram: Hypnogram;
  /** For a scorer's stages: how much of the night that person staged and looked at. */
  readonly coverage?: ScoringCoverage;
}

export interface NightScoring extends Findings {
  /** Null for a night that nobody has staged. */
  readonly staging: ScoredStages | null;
  /** Marked in the recording, in its hypnogram or by the scorer. */
  readonly badStretches: readonly Annotation[];
  /** What the hypnogram's file marks beside its stages. */
  readonly events: readonly Annotation[];
  /** The scorer's. */
  readonly arousals: readonly Span[];
  /** Why a channel is bad, by its index in the recording. */
  readonly badChannels: ReadonlyMap<number, string>;
  /** Those of the warnings that tell of a saved scoring which is unfinished, or could not be used. */
  readonly doubts: string[];
}

/** What is gathered on the way. */
type Said = Findings &
  Pick<NightScoring, 'doubts'> & { readonly badStretches: Annotation[]; events: readonly Annotation[] };

const nothingSaid = (): Said => ({ choices: [], warnings: [], doubts: [], badStretches: [], events: [] });

function doubt(said: Said, ...warnings: readonly string[]): void {
  said.warnings.push(...warnings);
  said.doubts.push(...warnings);
}

/** By the recording as it is now, which may have been resumed since it was scored. */
const coverageIn = ({ durationSeconds }: Recording, scoring: Scoring): ScoringCoverage =>
  coverageOf({ ...scoring, durationSeconds });

const scorerOption = (): string => optionName('scorer', '--scorer');

/** A saved scoring may be named where a hypnogram is wanted, as in a study table. */
export function isScoringFile(path: string): boolean {
  const head = decodeText(withFile(path, (file) => file.bytes(0, 1024)));
  return /^\s*\{/.test(head) && head.includes('"scorer"') && head.includes('"formatVersion"');
}

/** The one that is asked for; otherwise the one with the most hand work. */
async function chooseScoring(input: ScoredInput, wanted: string | undefined, said: Said): Promise<Scoring | null> {
  if (wanted === undefined ? scoringFiles(input).length === 0 : scorerKey(wanted) === NO_SCORER) return null;
  // Loaded late: its schema takes longer to load than a short recording takes to analyse.
  const { found, problems } = (await import('./store.js')).surveyScorings(input);
  const scorings = found.map(({ scoring }) => scoring);
  const names = listed(scorings.map(({ scorer }) => scorer));
  const { durationSeconds } = input.recording;
  const chosen =
    wanted === undefined
      ? scorings.toSorted((a, b) => byHandWork({ ...a, durationSeconds }, { ...b, durationSeconds })).at(0)
      : scorings.find(({ scorer }) => scorerKey(scorer) === scorerKey(wanted));
  if (!chosen) {
    const problem = wanted === undefined ? 'none of its scorings can be used' : `it has no scoring by "${wanted}"`;
    const remedies = [...(names ? [`It has those of ${names}.`] : []), ...problems];
    const remedy = remedies.join(' ') || 'Score the night with `sigmaloop review`.';
    throw new InputError(scoringFolder(input), problem, remedy);
  }
  doubt(said, ...problems);
  if (wanted === undefined && scorings.length > 1) {
    said.warnings.push(
      `${names} have scored this night. ${chosen.scorer} is taken, as nobody has judged more of it; ${scorerOption()} chooses.`,
    );
  }
  return chosen;
}

function tellOf(scoring: Scoring, withStages: boolean, recording: Recording, said: Said): void {
  const { durationSeconds } = recording;
  const { scorer, stages, artifacts, arousals, badChannels, startedFrom } = scoring;
  const parts = [
    withStages ? `the stages${startedFrom === 'automatic' ? ' (begun from automatic ones)' : ''}` : '',
    artifacts.length > 0 ? counted(artifacts.length, 'artefact') : '',
    arousals.length > 0 ? counted(arousals.length, 'arousal') : '',
    badChannels.length > 0 ? counted(badChannels.length, 'bad channel') : '',
  ];
  const taken = listed(parts.filter(Boolean)) || 'nothing';
  said.choices.push({ text: `Taken from the scoring by ${scorer}: ${taken}.`, option: scorerOption() });
  const [scored, whole] = [scoring.durationSeconds, durationSeconds].map(Math.round);
  if (Math.abs(scored - whole) > 1) {
    said.warnings.push(
      `${scorer} scored a recording of ${scored} s, and this one lasts ${whole} s. Check that it is the same.`,
    );
  }
  if (!withStages) return;
  const coverage = coverageIn(recording, scoring);
  const unscored = Math.round(durationSeconds - scoredSeconds(stages));
  const gap =
    unscored > scoring.epochSeconds ? `${scorer} has given no stage to ${unscored} s of the ${whole} s. ` : '';
  const remedy = `${optionName('scorer', '--scorer', NO_SCORER)} sets this scoring aside.`;
  if (!coverage.isWhole) {
    doubt(said, `The scoring cannot stand for the whole night. ${coverageInWords(scorer, coverage)} ${gap}${remedy}`);
  } else if (gap) said.warnings.push(gap + remedy);
}

async function stagesElsewhere(
  { recording, archive }: ScoredInput,
  { hypnogram, ...options }: ScoringOptions,
  said: Said,
): Promise<ScoredStages | null> {
  if (typeof hypnogram === 'object') return { source: 'given', name: null, hypnogram };
  const isFile = hypnogram !== undefined;
  if (!isFile && archive?.about.hypnogram) return { source: 'archive', name: null, hypnogram: archive.about.hypnogram };
  // An archive's own annotations are the operator's notes, whatever they look like.
  if (!isFile && archive && !archive.about.input) return null;
  const reading = isFile
    ? await readHypnogram(hypnogram, { recording, ...options })
    : embeddedHypnogram(recording, options);
  if (!reading) return null;
  said.choices.push(...(reading.choices ?? []));
  said.warnings.push(...reading.warnings);
  said.badStretches.push(...(reading.badStretches ?? []));
  if (isFile) said.events = reading.events ?? [];
  const name = isFile ? basename(hypnogram) : null;
  return { source: isFile ? 'file' : 'annotations', name, hypnogram: reading.hypnogram };
}

/** Whether the night came with stages that a scoring which nobody asked for has too little hand work to displace. */
async function isOutdone(scoring: Scoring, input: ScoredInput, options: ScoringOptions): Promise<boolean> {
  const { startedFrom, isKnown, isWhole, lookedAtShare } = coverageIn(input.recording, scoring);
  if (isWhole || !isKnown || startedFrom === 'hypnogram' || options.scorer !== undefined) return false;
  const other = await stagesElsewhere(input, options, nothingSaid()).catch((error: unknown) => {
    if (error instanceof InputError) return null;
    throw error;
  });
  return other !== null && scoredSeconds(other.hypnogram) > lookedAtShare * input.recording.durationSeconds;
}

function badChannelsOf({ channels }: Recording, scoring: Scoring | null, said: Said): Map<number, string> {
  const bad = markedBadChannels({ channels });
  for (const label of scoring?.badChannels ?? []) {
    const index = channels.findIndex((channel) => channel.label === label);
    if (index >= 0) bad.set(index, `the channel was marked as bad by ${scoring?.scorer}`);
    else said.warnings.push(`${scoring?.scorer} marked ${label} as bad, but the recording has no such channel.`);
  }
  return bad;
}

/**
 * The stages are those that are given, else a scorer's, else those of the archive or the recording's annotations,
 * which also come before an unfinished scoring that nobody asked for.
 * A scorer's other marks count whichever stages are taken.
 */
export async function readNightScoring(input: ScoredInput, options: ScoringOptions = {}): Promise<NightScoring> {
  const { recording } = input;
  const { hypnogram } = options;
  const said = nothingSaid();
  const isNamed = typeof hypnogram === 'string' && isScoringFile(hypnogram);
  const scoring = isNamed
    ? (await import('./store.js')).readScoringFile(hypnogram)
    : await chooseScoring(input, options.scorer, said);
  const offersStages = scoring !== null && hypnogram === undefined && scoredSeconds(scoring.stages) > 0;
  const yields = offersStages && (await isOutdone(scoring, input, options));
  if (yields) {
    const extent = coverageInWords(scoring.scorer, coverageIn(recording, scoring));
    doubt(
      said,
      `The stages that came with the night are taken, since the scoring by ${scoring.scorer} cannot stand for all of it. In that one: ${extent} ${scorerOption()} takes it nevertheless.`,
    );
  }
  const withStages = scoring !== null && (isNamed || (offersStages && !yields));
  if (scoring) tellOf(scoring, withStages, recording, said);
  const staging: ScoredStages | null = withStages
    ? { source: 'scorer', name: scoring.scorer, hypnogram: scoring.stages, coverage: coverageIn(recording, scoring) }
    : await stagesElsewhere(input, options, said);
  if (staging?.source !== 'file' && staging?.source !== 'annotations') {
    said.warnings.push(...unusedOptionWarnings(options, 'no hypnogram is read'));
  }
  const artifacts = scoring?.artifacts.map((span) => ({ ...span, text: `artefact by ${scoring.scorer}` })) ?? [];
  return {
    ...said,
    staging,
    badStretches: [...(recording.badStretches ?? []), ...said.badStretches, ...artifacts],
    arousals: scoring?.arousals ?? [],
    badChannels: badChannelsOf(recording, scoring, said),
  };
}
