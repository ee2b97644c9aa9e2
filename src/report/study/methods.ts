/** What was done, in words that a paper can start from. */
import { BALANCE } from '../../analysis/stimulation/balance.js';
import { conditionOf } from '../../cohort/columns.js';
import { distinct } from '../../cohort/known.js';
import type { MeasuredNight } from '../../cohort/nights/run.js';
import type { StudyPlan } from '../../cohort/plan.js';
import type { StudyAnalysis } from '../../cohort/result.js';
import type { Design } from '../../cohort/statistics/design.js';
import { groupFactor, hasOmnibus } from '../../cohort/statistics/values.js';
import { BUILD } from '../../core/package.js';
import { counted, listed } from '../../core/wording.js';
import { type Content, html } from '../kit/markup.js';
import { type Section, bullets } from '../kit/page.js';
import { sentences } from '../night/words.js';
import { ordersInWords } from './design-words.js';
import { trialMethods } from './trial/methods.js';
import { controlInWords, quantityName } from './words.js';

const TESTS: Record<StudyPlan['test'], string> = {
  'by-normality':
    "Student's t, or by the Mann-Whitney test where the Shapiro-Wilk test rejected normality in either group at 0.05",
  student: "Student's t",
  welch: "Welch's t",
  'rank-sum': 'the Mann-Whitney rank-sum test',
};

const topic = (name: string, words: string | false): Content =>
  words && html`<p><strong>${name}.</strong> ${words}</p>`;

const nightsOf = ({ people }: Design): MeasuredNight[] => people.flatMap(({ nights }) => nights);

function designInFull(design: Design): string {
  const { trial, people, plan, matches } = design;
  const size = `${counted(people.length, 'person', 'people')} gave ${counted(nightsOf(design).length, 'night')}`;
  return sentences(
    trial ? `In a ${trial.kind} trial of ${listed(trial.conditions)}, ${size}.` : `In all, ${size}.`,
    trial?.kind === 'crossover' && `Of these people, ${ordersInWords(design)}.`,
    matches.length > 0 &&
      `Each person outside the control groups was matched with ${counted(plan.match ?? 0, 'control')} by age${plan.matchBy === 'age' ? '' : ' and sex'}.`,
    plan.exclude.length > 0 && `The plan left out ${listed(plan.exclude, 32)}.`,
  );
}

/** For each condition, the account that most of its nights give. */
function loopParagraphs(design: Design): Content {
  const run = nightsOf(design).filter(({ summary }) => summary.loop);
  return (design.trial?.conditions ?? [null]).map((condition) => {
    const texts = run
      .filter((night) => condition === null || conditionOf(night) === condition)
      .map(({ summary }) => summary.loop);
    const countOf = (text?: string): number => texts.filter((other) => other === text).length;
    const usual = distinct(texts).sort((a, b) => countOf(b) - countOf(a))[0];
    const others = texts.length - countOf(usual);
    return topic(
      condition === null ? 'The closed loop' : `The closed loop in ${condition}`,
      sentences(
        usual ?? false,
        others > 0 && `Of ${texts.length} such nights, ${others} differed from this, as their own reports say.`,
      ),
    );
  });
}

function analysisInWords({ design, settings, simulated }: StudyAnalysis): string {
  const { channels, plan } = design;
  const bands = distinct(nightsOf(design).flatMap(({ summary }) => summary.sigmaBandHz?.join('–') ?? []));
  const band =
    bands.length > 1 ? ", in a band around each night's own spindle peak," : bands.map((hz) => ` at ${hz} Hz`).join('');
  const names = channels.map(({ name }) => name);
  return sentences(
    `${simulated ? 'Simulated nights' : 'Nights'} were analysed with sigmaloop ${BUILD} on ${counted(names.length, 'channel')} (${listed(names, 32)}).`,
    settings.artifacts === 'auto' ? 'Epochs with outlying power were rejected.' : 'No artefacts were rejected.',
    `The ISFS was measured${band} in bouts of unbroken N2 of ${settings.minBoutSeconds} s or more.`,
    settings.only.includes('isfs') &&
      'Its evidence of rhythm, and a second strength, were taken with arousals, respiratory events, limb movements and triggers masked.',
    "Spindle measures that name no method are of the adaptive detector. Each night's own report gives its methods in full.",
    `The ISFS, spindles and sigma power were summed up as the mean of ${listed(plan.region, 32)}, and other measures as the mean of all channels or pairs.`,
  );
}

function groupsInWords(design: Design): string | false {
  const { groups, test, controls, adjust } = design.plan;
  const who = groupFactor(design) === 'condition' ? 'The arms' : 'The groups';
  if (groups.length < 2) return false;
  const pairs =
    adjust.length > 0 ? `analysis of covariance${test === 'welch' ? ' with HC3 standard errors' : ''}` : TESTS[test];
  if (controls) return `Each group was compared with its own controls by ${pairs}.`;
  if (!hasOmnibus(design)) return `${who} were compared by ${pairs}.`;
  const overall = adjust.length > 0 ? 'all together' : `by ${test === 'welch' ? "Welch's" : 'one-way'} ANOVA`;
  return `${who} were compared ${overall}, and then in pairs by ${pairs} with Bonferroni's correction.`;
}

const MIXED =
  "a linear mixed model with a random intercept for each person (REML, type III tests, Satterthwaite's degrees of freedom)";

function crossoverInWords({ trial, plan }: Design): string | false {
  if (trial?.kind !== 'crossover') return false;
  const terms = [
    'condition',
    ...(trial.isConfounded ? [] : ['period', 'order']),
    ...(plan.groups.length > 1 ? ['group', 'group by condition'] : []),
  ];
  return sentences(
    `Each outcome and measure was modelled on ${listed(terms)} in ${MIXED}, which keeps people who missed a night.`,
    trial.isConfounded && 'Period could not be told from condition, and was left out.',
  );
}

function mapsInWords({ maps, clusterAlpha, permutations, seed }: StudyPlan): string {
  const drawn = `${counted(permutations, 'permutation')} with seed ${seed}, or all of them where there are fewer`;
  const ways: Record<StudyPlan['maps'], string> = {
    cluster: `by the mass of clusters of neighbouring sites with p < ${clusterAlpha} (${drawn}). Such a test shows that there is a difference, not that there is one at each site of the cluster`,
    'max-statistic': `by the maximum statistic (${drawn})`,
    fdr: 'by the false discovery rate (Benjamini-Hochberg)',
    bonferroni: "by Bonferroni's method",
  };
  return `Maps and spectra were corrected ${ways[maps]}.`;
}

function testsInWords({
  design,
  statistics: { endpoint, families, stimulation, curves, phases },
}: StudyAnalysis): string {
  const { plan } = design;
  return sentences(
    `The unit of every test is the person, and every test is two-sided at ${plan.alpha}.`,
    endpoint
      ? `The primary endpoint was ${quantityName(endpoint.quantity)}${endpoint.contrast ? `, ${endpoint.contrast.join(' less ')}` : ''} (${endpoint.test.name}), and was not corrected.`
      : 'No primary endpoint was named.',
    crossoverInWords(design),
    groupsInWords(design),
    families.primary.nightModels.length > 0 && `Group by night was ${MIXED}.`,
    families.primary.derivationModels.length > 0 &&
      `Group by derivation (${listed(plan.derivations)}) was a mixed model with the Greenhouse-Geisser correction.`,
    plan.adjust.length > 0 && `The models and the comparisons of groups were adjusted for ${listed(plan.adjust)}.`,
    `All ${endpoint ? 'other ' : ''}tests were exploratory. Outcomes, main measures and responses were each corrected by Bonferroni's method, and then all tests together by the false discovery rate, with equal weight for the outcomes, the main measures, the responses, the phases, the predictions and the rest.`,
    design.trial?.kind === 'crossover' && 'Period and order were checks.',
    mapsInWords(plan),
    curves.length > 0 && 'Waveforms and other curves were tested bin by bin, under the false discovery rate.',
    phases.length > 0 &&
      "Preferred phases were tested on one mean vector for each person, by Hotelling's, Rayleigh's and Watson and Williams's tests.",
    stimulation !== null &&
      `Stimuli were compared only with moments of the same target and rules: ${listed(distinct((stimulation.inGroups ?? []).map(({ control }) => controlInWords(control) || 'none where there were none')))}. Virtual shams are the moments that a protocol chooses when it is replayed on a night without stimuli. Where the two differed in the EEG before them, or were not the loop's, responses were adjusted by their regression on it within nights, and beyond ${BALANCE.mostSmd} SD (${BALANCE.mostSmdByTheLoop} SD for the loop's own) they were not tested. A train of triggers was one trial, and triggers that were only logged never counted as stimuli.`,
    design.unstimulated !== undefined &&
      design.unstimulated.length > 0 &&
      `For ${counted(design.unstimulated.length, 'person', 'people')} with no such control in the study, the moments came from a night outside it, which took no other part.`,
    'A missing value leaves out only the tests that need it, and nothing is imputed. The file resolved-plan.json holds every choice.',
  );
}

export function methodsSection(study: StudyAnalysis): Section {
  const sources = [
    'The ISFS: Dimitriades et al. 2024, doi 10.1101/2024.11.06.620875.',
    'Spectra and integrated spindle activity: Ferrarelli et al. 2007, Am J Psychiatry 164:483-492.',
    'Slow waves, coherence, coupling and the prediction of an outcome: Bartsch et al. 2019, doi 10.1101/578039.',
  ];
  return {
    title: 'Methods',
    parts: [
      topic('Design', designInFull(study.design)),
      study.account && trialMethods(study.account).map(([name, words]) => topic(name, words)),
      loopParagraphs(study.design),
      topic('Analysis', analysisInWords(study)),
      topic('Statistics', testsInWords(study)),
      bullets(sources),
    ],
  };
}
