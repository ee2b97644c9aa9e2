/** What the viewer's page can ask for. No route names a file: all concern the one input. */
import { basename, resolve } from 'node:path';
import { z } from 'zod';
import { InputError } from '../core/errors.js';
import type { Hypnogram } from '../core/stage.js';
import type { Input } from '../input/open.js';
import { scoringFolder } from '../scoring/place.js';
import { scoringSchema } from '../scoring/store.js';
import { Content } from '../server/content.js';
import { type Routes, taking } from '../server/routes.js';
import { type Frame, encodeFrame, interleave } from '../wire/frames.js';
import { signalSchema } from '../wire/requests.js';
import { ISFS_ROW, REVIEW_LIMITS, VIEWS } from '../wire/review.js';
import type { KnownStages, RecordingDescription, ViewName } from '../wire/review.js';
import { type Overview, isfsRows, measureOverview } from './overview.js';
import { replaceScoring, storedScorings } from './scorings.js';
import { readSignals } from './signals.js';
import { View, centralMontage } from './views.js';

export interface Reviewed {
  readonly input: Input;
  readonly given: KnownStages['given'];
  readonly blind: boolean;
  readonly scorer: string | null;
  readonly warnings: readonly string[];
  /** Aborted when the input is about to be closed. */
  readonly closing: AbortSignal;
}

const listOf = <Item>(item: z.ZodType<Item>): z.ZodType<Item[]> =>
  z.preprocess(
    (text) =>
      (typeof text === 'string' && text ? text.split(',') : []).map((word) =>
        /^\d+$/.test(word) ? Number(word) : word,
      ),
    z.array(item),
  );

const viewSchema = z.object({ view: z.enum(VIEWS) });
const stretchSchema = viewSchema
  .extend({
    signals: listOf(signalSchema).refine(
      ({ length }) => length >= 1 && length <= REVIEW_LIMITS.signals,
      `give 1 to ${REVIEW_LIMITS.signals}`,
    ),
    bad: listOf(z.int()).default([]),
    rateHz: z.coerce.number().min(1).max(REVIEW_LIMITS.rateHz),
    firstSample: z.coerce.number().int().min(0),
    count: z.coerce.number().int().min(1),
  })
  .refine(
    ({ count, rateHz }) => count <= REVIEW_LIMITS.readSeconds * rateHz,
    `read at most ${REVIEW_LIMITS.readSeconds} s at a time`,
  );
const saveSchema = z.object({ scoring: scoringSchema, replaces: z.string().nullable() });

const frame = (rows: Frame): Content => new Content('application/octet-stream', new Uint8Array(encodeFrame(rows)));

function remembered<Key, Value>(make: (key: Key) => Value): (key: Key) => Value {
  const known = new Map<Key, Value>();
  return (key) => (known.has(key) ? known : known.set(key, make(key))).get(key) as Value;
}

async function stageAutomatically({ recording }: Input): Promise<Hypnogram> {
  const { automaticStages } = await import('../analysis/automatic-stages.js');
  const { channels, reference } = centralMontage(recording);
  const { kind, unit } = recording.channels[channels[0]];
  if (kind !== 'eeg' || unit !== 'uV') {
    throw new InputError(recording.path, 'it has no EEG in a known unit to stage', 'Score it from blank.');
  }
  return automaticStages(recording, channels[0], reference, null);
}

export type ReviewRoutes = ReturnType<typeof reviewRoutes>;

export function reviewRoutes({ input, given, blind, scorer, warnings, closing }: Reviewed) {
  const { recording, archive } = input;
  const viewNamed = remembered((name: ViewName) => new View(input, name));
  const overviewOf = remembered((view: View): Promise<Overview> =>
    measureOverview(recording, view.ownMontage, closing),
  );
  let automatic: Promise<Hypnogram> | undefined;

  function viewOf(view: ViewName): View {
    if (view === 'scorer' || !blind) return viewNamed(view);
    throw new InputError(
      'This night',
      'it was opened for blind scoring',
      'Ask whoever opened it to show you the rest.',
    );
  }

  async function isfsOf(view: View): Promise<Float32Array> {
    if (!view.description.hasIsfs)
      throw new InputError('The ISFS', 'it is hidden in this view', 'Load the page again.');
    if (!archive) return isfsRows((await overviewOf(view)).sigmaUv);
    return isfsRows(
      Float32Array.from(archive.states, ({ sigmaUv }) => sigmaUv ?? NaN),
      archive.states,
    );
  }

  return {
    'GET /api/recording': ({ rights }): RecordingDescription => ({
      name: archive?.concealed
        ? `${archive.concealed.subject}, visit ${archive.concealed.visit}`
        : basename(resolve((archive ?? recording).path)),
      durationSeconds: recording.durationSeconds,
      startTime: recording.startTime?.toISOString().slice(0, -1) ?? null,
      scoringFolder: scoringFolder(input),
      ...{ rights, blind, scorer, warnings },
    }),
    'GET /api/view': taking(viewSchema, ({ view }) => viewOf(view).description),
    'GET /api/signals': taking(stretchSchema, ({ view, signals, bad, ...sampling }) => {
      const montages = signals.map((signal) => viewOf(view).montageOf(signal, bad));
      const values = interleave(readSignals(recording, montages, sampling));
      return frame({ kind: 'read', firstRow: sampling.firstSample, width: signals.length, values });
    }),
    'GET /api/spectrogram': taking(viewSchema, async ({ view }) => {
      const { spectrogram: rows } = await overviewOf(viewOf(view));
      return frame({ kind: 'spectrogram', firstRow: 0, width: rows.width, values: rows.view(0, rows.rows) });
    }),
    'GET /api/isfs': taking(viewSchema, async ({ view }) =>
      frame({ kind: 'seconds', firstRow: 0, width: Object.keys(ISFS_ROW).length, values: await isfsOf(viewOf(view)) }),
    ),
    'GET /api/stages': (): KnownStages => ({ ...storedScorings(input), given }),
    'GET /api/automatic-stages': () => (automatic ??= stageAutomatically(input)),
    'POST /api/scoring': taking(saveSchema, ({ scoring, replaces }) => ({
      revision: replaceScoring(input, scoring, replaces),
    })),
  } satisfies Routes;
}
