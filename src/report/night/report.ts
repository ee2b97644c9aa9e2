import type { NightAnalysis } from '../../analysis/result.js';
import { minuteOf } from '../../core/clock.js';
import { counted, hoursAndMinutes } from '../../core/wording.js';
import { html } from '../kit/markup.js';
import { type Report, renderReport } from '../kit/page.js';
import { opening } from './findings.js';
import { loopSection } from './loop.js';
import { fromEachMeasure } from './measures.js';
import { methodsSection } from './methods.js';

function factsOf({ input, channels, featured }: NightAnalysis): string[] {
  return [
    input.format,
    hoursAndMinutes(input.durationSeconds / 60),
    channels.length === 1
      ? `one channel, ${featured.channel}`
      : `${counted(channels.length, 'EEG channel')}, with headline figures from ${featured.channel}`,
    ...(input.startTime ? [`from ${minuteOf(input.startTime)}`] : []),
  ];
}

/** One page that holds everything, and its figures again as SVG files. An analysis holds no header's patient field. */
export function nightReport(night: NightAnalysis): Report {
  const { input } = night;
  const stamps = [
    input.simulated && 'Simulated data',
    night.staging.source === 'automatic' && 'Automatic stages',
    night.staging.coverage?.isWhole === false && 'Unfinished scoring',
  ];
  return renderReport({
    kind: input.simulated ? 'Report of a simulated night' : 'Night report',
    title: input.name,
    facts: factsOf(night),
    opening: opening(night),
    sections: [
      ...fromEachMeasure(night, (report, result) => report.section?.(result, night)).map(([, section]) => section),
      loopSection(night),
      methodsSection(night),
    ],
    footer: html`The tables and figures are beside this file. SHA-256 of the input:
      <code>${input.sha256}</code>.<br />`,
    stamp: stamps.filter(Boolean).join(' · '),
  });
}
