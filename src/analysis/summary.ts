import type { NightAnalysis } from './result.js';

export const SUMMARY_FORMAT_VERSION = 1;

/** summary.json: what was analysed, by what and how, and the night's own figures. NaN is written as null. */
export function summaryJson(night: NightAnalysis, files: readonly string[]): string {
  const { version, input, settings, notes, warnings, staging, preparation, architecture, bouts, pairwise } = night;
  const { rejected, ...prepared } = preparation;
  const { spans, ...boutFigures } = bouts;
  const summary = {
    formatVersion: SUMMARY_FORMAT_VERSION,
    version,
    commit: night.commit,
    input,
    settings,
    staging: { source: staging.source, name: staging.name, coverage: staging.coverage },
    notes,
    warnings,
    choices: night.choices,
    channels: night.channels.map(({ label }) => label),
    featuredChannel: night.featured.channel,
    preparation: { ...prepared, rejectedCount: rejected.length, spectraReference: night.spectra?.reference ?? null },
    sigmaBand: night.sigmaBand,
    marks: night.marks,
    masking: { ...night.masking, events: undefined },
    loop: night.loop,
    pairwise,
    architecture,
    bouts: { count: spans.length, ...boutFigures },
    files,
  };
  return `${JSON.stringify(summary, null, 2)}\n`;
}
