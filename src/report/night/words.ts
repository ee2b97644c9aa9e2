/** Wording that several parts of a night's report share. */
import type { NightAnalysis } from '../../analysis/result.js';
import type { Band } from '../../dsp/band-fir.js';
import { coverageInWords } from '../../scoring/coverage.js';

export const hz = ({ lowHz, highHz }: Band): string => `${lowHz}–${highHz} Hz`;

/** Joins the sentences that are there. */
export const sentences = (...all: readonly (string | false | null | undefined)[]): string =>
  all.filter(Boolean).join(' ');

export function stagingInWords({ staging: { source, name, coverage } }: NightAnalysis): string {
  return {
    file: `Stages were read from ${name ?? 'a file'}.`,
    given: 'Stages were given by the calling program.',
    annotations: "Stages were read from the recording's annotations.",
    archive: 'Stages were those of the hypnogram that the night was replayed with.',
    scorer: coverage ? coverageInWords(name ?? 'a scorer', coverage) : `Stages were those saved by ${name}.`,
    automatic: "Stages were set automatically by sigmaloop's stager, and not checked by a scorer.",
  }[source];
}

export function arousalsInWords({ marks }: NightAnalysis): string {
  if (!marks.arousalSource) return 'No arousals were marked.';
  return {
    annotations: "Arousals were those of the recording's annotations.",
    scorer: 'Arousals were those that the scorer marked.',
    loop: 'Arousals were those that the loop announced, which no scorer has checked.',
  }[marks.arousalSource];
}
