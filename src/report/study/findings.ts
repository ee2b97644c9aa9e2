/** The results that a study was made for, in sentences. */
import { lateChangeWarnings } from '../../cohort/account/warnings.js';
import { distinct } from '../../cohort/known.js';
import type { StudyAnalysis } from '../../cohort/result.js';
import type { SetPrediction } from '../../cohort/statistics/prediction.js';
import type { MeasureFamily } from '../../cohort/statistics/statistics.js';
import type { Test } from '../../cohort/statistics/test.js';
import type { Quantity } from '../../cohort/statistics/values.js';
import { counted, fixed, listed } from '../../core/wording.js';
import { endpointInWords } from './endpoint.js';
import { evokedCaution } from './evoked.js';
import { maskingCaution } from './isfs-checks.js';
import { responseClaims, responseRemarks } from './response-findings.js';
import { type Passes, type Verdict, verdictOn } from './verdicts.js';
import { evidence, quantityName } from './words.js';

/** A smaller RESS may only be a smaller spread of the outcome, so the better fit must also predict people left out. */
function predictionFindings({ set, fits, tests }: SetPrediction, passes: Passes): string[] {
  return tests.filter(passes).flatMap((test) => {
    const [better, worse] = test.statistic < 0 ? test.groups : test.groups.toReversed();
    const r2 = fits.find(({ group }) => group === better)?.leftOut.r2 ?? NaN;
    return r2 > 0
      ? [
          `${set}: the outcome is fitted better in ${better} than in ${worse}, with an R² of ${fixed(r2, 2)} on people left out ${evidence(test)}.`,
        ]
      : [];
  });
}

type Judged = Verdict & { readonly quantity: Quantity };

function judge(family: MeasureFamily, { design }: StudyAnalysis, passes: Passes): Judged[] {
  return distinct(family.comparisons.map(({ quantity }) => quantity)).map((quantity) => ({
    quantity,
    ...verdictOn(quantity, family, design, passes),
  }));
}

/** An outcome is the study's own question, so it is answered whether or not that holds. */
function outcomeAnswers({ quantity, answer, isTested, holds }: Judged): string[] {
  return holds ? [] : [`${quantityName(quantity)}: ${isTested ? `no effect holds; ${answer}` : answer}`];
}

function restInWords(primary: readonly Judged[], { design: { plan, trial } }: StudyAnalysis): string[] {
  const [tested, untested] = [true, false].map((wanted) => primary.filter(({ isTested }) => isTested === wanted));
  if (tested.length === 0 && !trial && plan.groups.length === 1)
    return ['There are no two groups, nights or conditions to compare, so the measures are only described.'];
  const names = listed(untested.map(({ quantity }) => quantity.label));
  return [
    tested.length > 0 &&
      tested.every(({ found }) => found.length === 0) &&
      `No effect holds at ${plan.alpha} after correction, in ${counted(tested.length, 'main measure')}.`,
    untested.length > 0 &&
      `${tested.length > 0 ? names : 'The main measures'} cannot be tested: too few people have values that vary. The report describes them.`,
  ].flatMap((sentence) => sentence || []);
}

const cautionsOn = (study: StudyAnalysis, quantity: Quantity): string =>
  maskingCaution(study, quantity) + evokedCaution(study, quantity);

export interface Findings {
  /** The primary endpoint, or that there is none. */
  readonly primary: string;
  /** What holds after all the exploratory tests have been corrected as one set. */
  readonly claims: readonly string[];
  /** What does not hold, or could not be tested. */
  readonly remarks: readonly string[];
}

/** The same estimate stands among the exploratory tests too, and is not said twice. */
function isEndpoint({ statistics: { endpoint } }: StudyAnalysis, { estimate }: Test): boolean {
  const own = endpoint?.test.estimate?.value ?? NaN;
  return Math.abs(Math.abs(estimate?.value ?? NaN) - Math.abs(own)) <= 1e-9 * Math.abs(own);
}

export function findingsOf(study: StudyAnalysis): Findings {
  const { families, predictions, endpoint } = study.statistics;
  const passes: Passes = (test) => test.pCorrected <= study.design.plan.alpha && !isEndpoint(study, test);
  const [outcomes, main] = [families.outcomes, families.primary].map((family) => judge(family, study, passes));
  const claimsOf = ({ quantity, found }: Judged): string[] =>
    found.map((sentence, i) => `${quantityName(quantity)}: ${sentence}${i === 0 ? cautionsOn(study, quantity) : ''}`);
  const besideEndpoint = (all: readonly Judged[]): Judged[] =>
    all.filter(({ quantity }) => quantity !== endpoint?.quantity);
  return {
    primary:
      endpointInWords(study) +
      (endpoint && Number.isFinite(endpoint.test.p) ? cautionsOn(study, endpoint.quantity) : ''),
    claims: [
      ...outcomes.flatMap(claimsOf),
      ...responseClaims(study, passes),
      ...main.flatMap(claimsOf),
      ...predictions.flatMap((set) => predictionFindings(set, passes)),
    ],
    remarks: [
      ...besideEndpoint(outcomes).flatMap(outcomeAnswers),
      ...responseRemarks(study),
      ...restInWords(besideEndpoint(main), study),
    ],
  };
}

/** All of them in order, with the exploratory ones labelled, and any late change to a trial's data after the first. */
export function findings(study: StudyAnalysis): string[] {
  const { primary, claims, remarks } = findingsOf(study);
  const late = study.account ? lateChangeWarnings(study.account) : [];
  return [primary, ...late, ...[...claims, ...remarks].map((sentence) => `Exploratory. ${sentence}`)];
}
