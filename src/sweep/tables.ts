import { describeEndpoint } from '../cohort/endpoint.js';
import { STAGES, type Stage } from '../core/stage.js';
import { type Cell, tsvTable } from '../formats/tsv.js';
import { accuracyOf } from '../rhythm/targeting.js';
import { questionIn } from './sizing/question.js';
import { type ProtocolOutcome, RESTRAINTS } from './summary.js';
import type { Sweep } from './sweep.js';

const stageColumn = (stage: Stage): string => `share_${stage === '?' ? 'unscored' : stage}`;

/** Each table's text, by its file. */
export function sweepTables(sweep: Sweep): Record<string, string> {
  const { nights, fields, protocols, effect } = sweep;
  const question = questionIn(sweep);
  const which = [...fields, 'protocol', 'protocol_name'];
  const whichOf = ({ values, number, name }: ProtocolOutcome): Cell[] => [...values, number, name];
  const judged = ['error_deg', 'half_cycle_share', 'sigma_before_uv', 'sigma_after_uv', ...STAGES.map(stageColumn)];

  const byNight = nights.flatMap(({ recording, subject, loopLabel }, index) =>
    protocols.map((protocol): Cell[] => {
      const { triggers, shams, openSeconds, errorsDeg, sigmaBeforeUv, sigmaAfterUv, byStage, heldSeconds } =
        protocol.nights[index];
      const { meanErrorDeg, halfCycleShare } = accuracyOf(errorsDeg);
      return [
        ...[recording, ...whichOf(protocol), triggers, shams, subject, loopLabel, openSeconds],
        ...[meanErrorDeg, halfCycleShare, sigmaBeforeUv, sigmaAfterUv],
        ...STAGES.map((stage) => byStage && byStage[stage] / triggers),
        ...RESTRAINTS.map((why) => heldSeconds[why] ?? 0),
      ];
    }),
  );
  const byProtocol = protocols.map((protocol): Cell[] => [
    ...[...whichOf(protocol), ...protocol.triggerQuantiles],
    ...[protocol.errorDeg, protocol.halfCycleShare, protocol.sigmaBeforeUv, protocol.sigmaAfterUv],
    ...STAGES.map((stage) => protocol.stageShares[stage]),
    ...RESTRAINTS.map((why) => protocol.heldShares[why]),
    ...[protocol.variation.triggerSdPercent, protocol.variation.nightSdPercent],
    ...[...(protocol.errorIntervalDeg ?? [NaN, NaN]), protocol.rhythmlessErrorDeg ?? NaN],
  ]);
  const sizes = protocols.flatMap((protocol) =>
    protocol.sampleSizes.map(({ design, nightsPerPerson, people, finishing = people, expectedPower = NaN }): Cell[] => [
      ...[...whichOf(protocol), design, nightsPerPerson, people, people * nightsPerPerson],
      ...[effect.effectPercent, effect.effectSdPercent, effect.power],
      ...[finishing, question.dropout, question.alpha, describeEndpoint(question.endpoint)],
      ...(question.unit === '%' ? [null, null] : [question.effect, question.effectSd]),
      ...[question.outcome?.sd ?? null, question.outcome?.correlation ?? null, expectedPower],
    ]),
  );
  return {
    'sweep.tsv': tsvTable(
      [
        'recording',
        ...which,
        'triggers',
        'shams',
        'subject',
        'channel',
        'open_s',
        ...judged,
        ...RESTRAINTS.map((why) => `held_${why}_s`),
      ],
      byNight,
    ),
    'protocols.tsv': tsvTable(
      [
        ...[...which, ...['min', 'q1', 'median', 'q3', 'max'].map((part) => `triggers_${part}`), ...judged],
        ...[...RESTRAINTS.map((why) => `held_${why}_share`), 'trigger_sd_percent', 'night_sd_percent'],
        ...['error_low_deg', 'error_high_deg', 'error_no_rhythm_deg'],
      ],
      byProtocol,
    ),
    'sample_size.tsv': tsvTable(
      [
        ...[
          ...which,
          'design',
          'nights_per_person',
          'people',
          'nights',
          'effect_percent',
          'effect_sd_percent',
          'power',
        ],
        ...[
          'people_finishing',
          'dropout',
          'alpha',
          'endpoint',
          'difference',
          'difference_sd',
          'outcome_sd',
          'outcome_correlation',
          'expected_power',
        ],
      ],
      sizes,
    ),
  };
}
