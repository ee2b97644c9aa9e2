/** How many people a trial needs, and for what. */
import { describeEndpoint } from '../../cohort/endpoint.js';
import { counted, fixed, percent } from '../../core/wording.js';
import { describeTarget } from '../../protocol/targets.js';
import { type Question, questionIn } from '../../sweep/sizing/question.js';
import { type SampleSize, TRIAL_DESIGNS, fewestPeople } from '../../sweep/sizing/sample-size.js';
import type { ProtocolOutcome } from '../../sweep/summary.js';
import type { Sweep } from '../../sweep/sweep.js';
import { type Section, paragraph } from '../kit/page.js';
import type { Column } from '../kit/table.js';
import { protocolTable } from './words.js';

const DESIGN_NAMES = { 'within-night': 'Shams within the night', crossover: 'Crossover', parallel: 'Parallel' };

const amount = (value: number, { unit }: Question): string => `${value}${unit === '%' ? unit : ` ${unit}`}`.trim();

/** With one night in each condition. */
const crossoverSize = ({ sampleSizes }: ProtocolOutcome): SampleSize | undefined =>
  sampleSizes.find(({ design }) => design === 'crossover');

const crossoverPeople = (protocol: ProtocolOutcome): number => crossoverSize(protocol)?.people ?? NaN;

const sizeCell = ({ people, expectedPower = NaN }: SampleSize): string =>
  fixed(people, 0) + (Number.isNaN(expectedPower) ? '' : ` (${percent(expectedPower)})`);

export function sizeFinding(sweep: Sweep): string | undefined {
  const question = questionIn(sweep);
  const best = sweep.protocols
    .filter((one) => Number.isFinite(crossoverPeople(one)))
    .sort((a, b) => crossoverPeople(a) - crossoverPeople(b))
    .at(0);
  if (!best) return undefined;
  const under = question.outcome ? '' : ` under protocol ${best.number}, and no other needs fewer`;
  const { expectedPower = NaN } = crossoverSize(best) ?? {};
  const expected = Number.isNaN(expectedPower) ? '' : ` With so many, expect a power of ${percent(expectedPower)}.`;
  return `To find an effect of ${amount(question.effect, question)} in ${describeEndpoint(question.endpoint)} with ${percent(question.power)} power, a crossover of two nights must enrol ${counted(crossoverPeople(best), 'person', 'people')}${under}. That holds only if it is the trial's primary endpoint.${expected}`;
}

function basisOf(question: Question): string {
  const { outcome, targetsDeg, unit, effectSd } = question;
  const varying = `The effect is taken to have an SD of ${amount(effectSd, question)} between people.`;
  if (outcome)
    return `The outcome is taken to have an SD of ${outcome.sd}, and a correlation of ${outcome.correlation} between one person's nights. ${effectSd > 0 ? varying : ''} The old nights play no part in this, so every protocol needs the same.`;
  return [
    targetsDeg
      ? `The effect is stimulus less control at ${describeTarget(targetsDeg[0])}, less the same at ${describeTarget(targetsDeg[1])}.`
      : 'The effect is that of stimuli against moments that were chosen by the same rules.',
    unit === '%' && "It is in percent of each person's mean sigma in NREM.",
    varying,
    'Both figures are assumptions, which old nights cannot test. Trials were drawn from the responses of these nights, with the effect added, and were put to the test that a study runs.',
  ]
    .filter(Boolean)
    .join(' ');
}

export function sampleSizeSection(sweep: Sweep): Section {
  const question = questionIn(sweep);
  const { endpoint, effect, power, alpha, dropout, response } = question;
  const sizes = (design: keyof typeof DESIGN_NAMES, { sampleSizes }: ProtocolOutcome): string =>
    sampleSizes.flatMap((size) => (size.design === design ? sizeCell(size) : [])).join(' / ');
  const ofSigma: Column<ProtocolOutcome>[] = [
    { head: 'SD of triggers', cell: ({ variation }) => fixed(variation.triggerSdPercent, 1, '%') },
    { head: 'SD of nights', cell: ({ variation }) => fixed(variation.nightSdPercent, 1, '%') },
  ];
  const columns = [
    ...(response === 'sigmaChangeUv' ? ofSigma : []),
    ...TRIAL_DESIGNS.map((design) => ({
      head: DESIGN_NAMES[design],
      cell: (one: ProtocolOutcome) => sizes(design, one),
    })),
  ];
  return {
    title: 'People and nights needed',
    parts: [
      paragraph(
        `These sizes give ${percent(power)} power to find an effect of ${amount(effect, question)} in ${describeEndpoint(endpoint)}, two-sided at ${alpha}, if that is sealed as the trial's primary endpoint. Any other test is corrected with all the rest, and has far less power. ${basisOf(question)}`,
      ),
      protocolTable(
        sweep,
        'People to enrol in all, with 1 / 2 / 3 nights for each condition',
        columns,
        `The power to expect is in brackets, and is more than was asked for since people come in whole numbers. It allows for ${percent(dropout)} of people dropping out. At least ${fewestPeople('crossover', alpha)} must finish, or ${fewestPeople('parallel', alpha)} in two arms, since no permutation test can pass with fewer. A person in a crossover has 2, 4 or 6 nights. With shams within the night, every night has both conditions.`,
      ),
    ],
  };
}
