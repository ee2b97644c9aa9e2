import { describeChoice } from '../core/choice.js';
import { InputError } from '../core/errors.js';
import { optionName } from '../core/option-name.js';
import type { RecordingOptions } from '../core/recording.js';
import type { HypnogramOptions } from '../formats/hypnogram/options.js';
import { type Input, openInput } from '../input/open.js';
import { readNightScoring } from '../scoring/night-scoring.js';
import { MAX_SCORER_LENGTH, NO_SCORER, scorerKey } from '../scoring/scoring.js';
import { scorerSchema, surveyScorings } from '../scoring/store.js';
import { type SiteOptions, openSite } from '../server/site.js';
import type { KnownStages } from '../wire/review.js';
import { reviewRoutes } from './routes.js';

export const REVIEW_PORT = 8151;

export interface ReviewOptions extends SiteOptions {
  readonly recordingOptions?: RecordingOptions;
  /** A file of stages to show, to compare with, or to start scoring from. */
  readonly hypnogram?: string;
  readonly hypnogramOptions?: HypnogramOptions;
  /** The page opens this scorer's work at once, and does not ask for a name. */
  readonly scorer?: string;
  /** Serves only the scorer's view, so that triggers, notes and the loop's stages never leave the server. */
  readonly blind?: boolean;
}

export interface ReviewServer {
  /** The viewer, with the right to score. */
  readonly url: string;
  /** The viewer, for looking only. */
  readonly viewUrl: string;
  /** What the readers took for what, and what they found odd. */
  readonly notes: readonly string[];
  readonly warnings: readonly string[];
  close(): Promise<void>;
}

function checkedScorer(name: string | undefined): string | null {
  if (name === undefined || scorerKey(name) === NO_SCORER) return null;
  const { data } = scorerSchema.safeParse(name);
  if (data !== undefined) return data;
  const remedy = `Give a name of 1 to ${MAX_SCORER_LENGTH} characters.`;
  throw new InputError(optionName('scorer', '--scorer'), `${JSON.stringify(name)} cannot be a scorer's name`, remedy);
}

async function readGiven(
  input: Input,
  { hypnogram, hypnogramOptions }: ReviewOptions,
): Promise<Pick<ReviewServer, 'notes' | 'warnings'> & Pick<KnownStages, 'given'>> {
  try {
    const read = await readNightScoring(input, { ...hypnogramOptions, hypnogram, scorer: NO_SCORER });
    const { staging, choices, warnings } = read;
    const given = staging && { name: staging.name ?? `the ${staging.source}`, stages: staging.hypnogram };
    return { given, notes: choices.map(describeChoice), warnings };
  } catch (error) {
    // Stages that nobody asked for must not stand in the way of the samples.
    if (hypnogram !== undefined || !(error instanceof InputError)) throw error;
    return { given: null, notes: [], warnings: [`The stages in the annotations are not used: ${error.problem}`] };
  }
}

/** Serves the viewer and scorer for a recording or an archive. Scorings are saved beside it, and it is never changed. */
export async function serveReview(path: string, options: ReviewOptions = {}): Promise<ReviewServer> {
  const scorer = checkedScorer(options.scorer);
  const input = await openInput(path, options.recordingOptions);
  const { recording } = input;
  const closing = new AbortController();
  try {
    const { given, ...said } = await readGiven(input, options);
    const warnings = [...recording.warnings, ...said.warnings];
    const routes = reviewRoutes({
      input,
      given,
      scorer,
      warnings,
      blind: options.blind ?? false,
      closing: closing.signal,
    });
    const site = await openSite({ folder: 'ui/review', usualPort: REVIEW_PORT, routes }, options);
    return {
      url: site.url,
      viewUrl: site.viewUrl,
      notes: [...(recording.choices ?? []).map(describeChoice), ...said.notes],
      warnings: [...warnings, ...surveyScorings(input).problems],
      async close() {
        closing.abort();
        await site.close();
        recording.close();
      },
    };
  } catch (error) {
    recording.close();
    throw error;
  }
}
