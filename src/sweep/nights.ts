/** The recordings of a sweep. Each is checked before any is measured, so that a bad one is found at once. */
import { statSync } from 'node:fs';
import { extname, resolve } from 'node:path';
import { readStudy } from '../cohort/study/read.js';
import { InputError } from '../core/errors.js';
import { optionName } from '../core/option-name.js';
import type { RecordingOptions } from '../core/recording.js';
import type { Hypnogram } from '../core/stage.js';
import { withFile } from '../formats/byte-file.js';
import type { HypnogramOptions } from '../formats/hypnogram/options.js';
import { decodeText } from '../formats/text.js';
import { refuseIfConcealed } from '../input/concealment.js';
import { archiveFolder, openInput } from '../input/open.js';
import type { MontageChoice } from '../montage/choose.js';
import { describeMontage } from '../archive/montage-label.js';
import { loopSource } from '../night/loop-source.js';
import { readNightScoring } from '../scoring/night-scoring.js';

export const MAX_NIGHTS = 2000;

export interface NightChoice extends MontageChoice {
  /** One for each recording that is named by itself, in their order. */
  readonly hypnograms?: readonly string[];
  readonly recordingOptions?: RecordingOptions;
  readonly hypnogramOptions?: HypnogramOptions;
  /** Whether the gate follows the live stager, as it will in a real night and by default, or the scoring. */
  readonly stagesFrom?: 'stager' | 'scoring';
}

interface Listed {
  readonly subject: string;
  readonly recording: string;
  readonly hypnogram: string | null;
}

export interface SweptNight {
  /** A recording that is named by itself is a person of its own. */
  readonly subject: string;
  readonly recording: string;
  readonly loopLabel: string;
  readonly montage: MontageChoice;
  readonly scoring: Hypnogram | null;
  /** What was taken for what, and what is odd. */
  readonly choices: readonly string[];
  readonly warnings: readonly string[];
}

/** A table of samples has no column of people. */
function isStudy(path: string): boolean {
  const found = statSync(path, { throwIfNoEntry: false });
  if (!found || archiveFolder(path) !== null) return false;
  const extension = extname(path).toLowerCase();
  if (found.isDirectory() || extension === '.xlsx') return true;
  if (!['.tsv', '.csv', '.txt'].includes(extension)) return false;
  const lines = decodeText(withFile(path, (file) => file.bytes(0, 4096))).split(/[\r\n]+/);
  return lines.some(
    (line) =>
      /\b(sub|participant|id\b)/i.test(line) && /\b(recording|edf|file|path|eeg)\b/i.test(line) && !/^[%#]/.test(line),
  );
}

async function listNights(
  inputs: readonly string[],
  hypnograms: readonly string[],
  warnings: string[],
): Promise<Listed[]> {
  const recordings = inputs.filter((path) => !isStudy(path));
  if (hypnograms.length > 0 && hypnograms.length !== recordings.length) {
    const problem = `it is given ${hypnograms.length} times, for ${recordings.length} recordings`;
    const remedy = 'Give one for each recording, in the same order, or name them in a study table.';
    throw new InputError(optionName('hypnograms', '--hypnogram'), problem, remedy);
  }
  const nights: Listed[] = [];
  for (const path of inputs) {
    const study = recordings.includes(path) ? null : await readStudy(path);
    warnings.push(...(study?.warnings ?? []));
    nights.push(
      ...(study?.nights ?? [
        { subject: path, recording: path, hypnogram: hypnograms.at(recordings.indexOf(path)) ?? null },
      ]),
    );
  }
  if (nights.length === 0 || nights.length > MAX_NIGHTS)
    throw new InputError('the sweep', `it has ${nights.length} nights`, `Give from 1 to ${MAX_NIGHTS}.`);
  const paths = nights.map(({ recording }) => resolve(recording));
  const twice = nights.find((_, index) => paths.indexOf(paths[index]) < index);
  if (twice) throw new InputError(twice.recording, 'this recording is named twice', 'Name each night once.');
  return nights;
}

async function check({ subject, recording: path, hypnogram }: Listed, choice: NightChoice): Promise<SweptNight> {
  const input = await openInput(path, choice.recordingOptions);
  const { recording, archive } = input;
  try {
    refuseIfConcealed(recording, path, 'the triggers of a sweep');
    // As in a replay, an archive keeps its own channel unless another is named.
    const own = (part: 'channels' | 'reference'): string[] | undefined =>
      archive?.about.montage[part].map((index) => archive.about.channels[index].label);
    const montage = { channels: choice.channels ?? own('channels'), reference: choice.reference ?? own('reference') };
    const loop = loopSource(recording, montage);
    const { staging, choices, warnings } = await readNightScoring(input, {
      ...choice.hypnogramOptions,
      hypnogram: hypnogram ?? undefined,
    });
    if (!staging && choice.stagesFrom === 'scoring') {
      const remedy = `Name its hypnogram, or leave out ${optionName('stagesFrom', '--stages-from')}.`;
      throw new InputError(path, 'it has no scoring for the gate to follow', remedy);
    }
    return {
      subject,
      recording: path,
      loopLabel: describeMontage(loop.source.info.channels, loop.montage),
      montage,
      scoring: staging?.hypnogram ?? null,
      choices: [...(recording.choices ?? []), ...choices].map(({ text }) => text),
      warnings: [...recording.warnings, ...warnings],
    };
  } finally {
    recording.close();
  }
}

export async function checkedNights(
  inputs: readonly string[],
  choice: NightChoice,
): Promise<{ nights: SweptNight[]; warnings: string[] }> {
  const warnings: string[] = [];
  const nights: SweptNight[] = [];
  for (const listed of await listNights(inputs, choice.hypnograms ?? [], warnings)) {
    const night = await check(listed, choice);
    nights.push(night);
    warnings.push(
      ...night.warnings.map((text) => (text.includes(night.recording) ? text : `${night.recording}: ${text}`)),
    );
  }
  return { nights, warnings };
}
