/** A section for each kind of measure, with the maps of the primary ones and of those that the papers show. */
import { STUDY_VALUES } from '../../analysis/measures.js';
import { PAIR_SIGN, type Topic } from '../../analysis/study-value.js';
import { distinct } from '../../cohort/known.js';
import type { StudyAnalysis } from '../../cohort/result.js';
import type { MeasureMaps } from '../../cohort/statistics/maps.js';
import type { Content } from '../kit/markup.js';
import { type Figure, type Section, note, paragraph } from '../kit/page.js';
import { binFigure, peopleFigure } from './bins.js';
import { curveFigure } from './curves.js';
import { electrodeFigure, overlayFigure } from './electrode-curves.js';
import { interactionFigure } from './interactions.js';
import { isfsCheckTable } from './isfs-checks.js';
import { matrixFigure } from './matrices.js';
import { groupMapFigure, hasScalp, individualMapFigure } from './scalp-maps.js';

const ALWAYS_DRAWN = [
  'isfs_strength',
  'isfs_strength_masked',
  'isfs_present',
  'isfs_spectrum',
  'spindle_density',
  'spindle_amplitude_uv',
  'spindle_activity',
  'power_spindle_range',
  'power_spindle_range_n2',
  'power_spindle_range_n3',
  'spectrum_db',
  'spectrum_db_n2',
  'spectrum_db_n3',
  'slow_wave_density',
  'coherence_slow_wave',
  'coherence_slow_wave_spindle',
  'coupling_mi',
  'coupled_percent',
  'heart_coherence',
  ...STUDY_VALUES.map(({ name }) => name).filter((name) => /^slow\d_coherence$/.test(name)),
];
const DRAWN_FOR_EACH_PERSON = ['isfs_strength', 'spindle_activity', 'spindle_course'];

const SECTIONS: [title: string, shortTitle: string, topics: Topic[]][] = [
  ['The infraslow fluctuation of sigma', 'ISFS', ['isfs']],
  ['Spindles', 'Spindles', ['spindles']],
  ['Spectra', 'Spectra', ['spectra']],
  ['Slow waves', 'Slow waves', ['slow-waves']],
  ['Coherence and coupling', 'Coupling', ['coherence', 'coupling', 'event-coupling']],
  ['The heart', 'Heart', ['heart']],
  ['Slow channels', 'Slow channels', ['slow-channels']],
];

function figuresOf({ design }: StudyAnalysis, occasions: readonly MeasureMaps[]): Figure[] {
  if (occasions.length === 0 || occasions[0].sites.length < 2) return [];
  const { measure } = occasions[0];
  // Beside a primary measure, which gets every night, the last occasion says the most.
  const shown = design.plan.primary.includes(measure.name) ? occasions : occasions.slice(-1);
  if (measure.sites === 'pair') return [matrixFigure(design.plan, shown)];
  if (measure.sites === 'frequency' || !hasScalp(design)) return [curveFigure(design.plan, occasions)];
  return [
    groupMapFigure(design, shown),
    ...(DRAWN_FOR_EACH_PERSON.includes(measure.name) ? [individualMapFigure(design, occasions[0])] : []),
  ];
}

const PRESENCE_NOTE = note(
  'info',
  'Presence is not evidence of rhythm.',
  "The paper's rule for presence is met by many nights of mere noise. The measure called evidence of rhythm, among the secondary ones, counts the channels that pass a surrogate test.",
);

function slowChannelKey({ settings: { slowChannels = [] } }: StudyAnalysis): Content {
  return paragraph(slowChannels.map((name, i) => `Slow channel ${i + 1} is ${name}.`).join(' '));
}

export function topicSections(study: StudyAnalysis): (Section | null)[] {
  const { design, statistics } = study;
  return SECTIONS.map(([title, shortTitle, topics]) => {
    const measures = STUDY_VALUES.filter(({ topic }) => topics.includes(topic));
    const figures = measures
      .filter(({ name }) => ALWAYS_DRAWN.includes(name) || design.plan.primary.includes(name))
      .flatMap((measure) =>
        figuresOf(
          study,
          statistics.maps.filter((maps) => maps.measure === measure),
        ),
      );
    const curves = statistics.curves.filter(({ curve }) => topics.includes(curve.topic));
    for (const curve of distinct(curves.map((one) => one.curve))) {
      const places = curves.filter((one) => one.curve === curve);
      figures.push(curve.byElectrode ? electrodeFigure(design, places) : binFigure(design, places));
      if (curve.name === 'slow_wave_waveform') figures.push(overlayFigure(design, places));
      if (DRAWN_FOR_EACH_PERSON.includes(curve.name)) figures.push(peopleFigure(design, places[0]));
    }
    const featured = statistics.families.secondary.nightModels.filter(
      ({ quantity }) =>
        topics.includes('coupling') && quantity.place?.includes(PAIR_SIGN) && ALWAYS_DRAWN.includes(quantity.name),
    );
    const parts = [
      topics.includes('slow-channels') && slowChannelKey(study),
      ...figures,
      featured.length > 0 && interactionFigure('Group by night at the featured pairs', featured, design),
      topics.includes('isfs') && [isfsCheckTable(study), PRESENCE_NOTE],
    ];
    return figures.length > 0 ? { title, shortTitle, parts } : null;
  });
}
