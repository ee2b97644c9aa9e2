/** The report of a study. */
import { lateChangeWarnings } from '../../cohort/account/warnings.js';
import { hasFailed } from '../../cohort/nights/survey.js';
import type { StudyAnalysis } from '../../cohort/result.js';
import { byGroup } from '../../cohort/statistics/values.js';
import { nightTitle } from '../../cohort/study/title.js';
import { counted, shortened } from '../../core/wording.js';
import { type Content, html } from '../kit/markup.js';
import { type Report, bullets, cards, note, renderReport } from '../kit/page.js';
import { nightsSection, secondarySection } from './appendix.js';
import { designInWords } from './design-words.js';
import { findingsOf } from './findings.js';
import { methodsSection } from './methods.js';
import { correlationSection, peopleSection } from './people.js';
import { phaseSection } from './phases.js';
import { predictionSection } from './prediction.js';
import { outcomeSection, primarySection } from './primary.js';
import { stageSection } from './stages.js';
import { stimulationSection } from './stimulation.js';
import { topicSections } from './topics.js';
import { lateChangeNote, trialSection } from './trial/section.js';

function opening(study: StudyAnalysis): Content {
  const { simulated, design, nights, account } = study;
  const late = account ? lateChangeWarnings(account) : [];
  const warnings = study.warnings.filter((warning) => !late.includes(warning));
  const { primary, claims, remarks } = findingsOf(study);
  const failed = nights.filter(hasFailed);
  const groups = byGroup(design, design.people).map((own, i) => ({
    label: design.plan.groups.join() === 'all' ? 'People' : shortened(design.plan.groups[i], 40),
    value: counted(own.length, 'person', 'people'),
    detail: `${counted(own.flatMap((person) => person.nights).length, 'night')}${i === 0 && design.plan.groups.length > 1 ? '; the reference' : ''}`,
  }));
  const tested = design.people.flatMap((person) => person.nights).length;
  return [
    simulated &&
      note(
        'alert',
        'Simulated data.',
        "This study holds nights made by sigmaloop's simulator. Its groups are not people, and any effect was put there.",
      ),
    failed.length > 0 &&
      note(
        'alert',
        `${counted(failed.length, 'night')} could not be analysed.`,
        bullets(failed.map((night) => `${nightTitle(night)}: ${night.problem}`)),
      ),
    html`<h2>Findings</h2>
      <p><strong>${primary}</strong></p>
      ${lateChangeNote(late)}
      <h3>Exploratory</h3>
      <p>
        These and all the tests below are exploratory, and are corrected as one set. Maps and curves are corrected over
        their own sites only, and show where a difference lies, not that there is one.
      </p>
      ${bullets([...claims, ...remarks])}`,
    warnings.length > 0 && note('warning', counted(warnings.length, 'warning'), bullets(warnings)),
    cards([
      ...groups,
      { label: 'Nights tested', value: `${tested} of ${nights.length}`, detail: `${failed.length} failed` },
      { label: 'Channels', value: String(design.channels.length), detail: `region: ${design.regionName}` },
    ]),
  ];
}

export function studyReport(study: StudyAnalysis): Report {
  return renderReport({
    kind: study.simulated ? 'Report of a simulated study' : 'Study report',
    title: study.name,
    facts: [designInWords(study.design), counted(study.design.channels.length, 'channel')],
    opening: opening(study),
    sections: [
      trialSection(study),
      outcomeSection(study),
      primarySection(study),
      stimulationSection(study),
      peopleSection(study),
      ...topicSections(study),
      phaseSection(study),
      stageSection(study),
      correlationSection(study),
      predictionSection(study),
      secondarySection(study),
      nightsSection(study),
      methodsSection(study),
    ],
    stamp: study.simulated ? 'Simulated data' : undefined,
  });
}
