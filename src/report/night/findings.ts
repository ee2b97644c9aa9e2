/** What opens the report: what must not be missed, and the night in a few figures and sentences. */
import type { NightAnalysis } from '../../analysis/result.js';
import { counted } from '../../core/wording.js';
import { type Content, html } from '../kit/markup.js';
import { bullets, cards, note } from '../kit/page.js';
import { deviations } from './loop.js';
import { fromEachMeasure } from './measures.js';
import { stagingInWords } from './words.js';
import { optionName } from '../../core/option-name.js';

function alerts(night: NightAnalysis): Content {
  const { input, staging, warnings } = night;
  return [
    input.simulated &&
      note(
        'alert',
        'Simulated data.',
        "This night was made by sigmaloop's simulator. Nothing here was measured on a person.",
      ),
    staging.source === 'automatic' &&
      note(
        'alert',
        'The stages are automatic.',
        `No hypnogram was given, so sigmaloop staged this night itself, and no scorer has checked it. Every figure below depends on those stages: score the night, or give its stages with ${optionName('hypnogram', '--hypnogram')}, before you rely on them.`,
      ),
    staging.coverage?.isWhole === false &&
      note(
        'alert',
        'The scoring cannot stand for the whole night.',
        `${stagingInWords(night)} Every figure below depends on those stages: finish the scoring before you rely on them.`,
      ),
    input.concealed &&
      note(
        'info',
        'The condition of this night is concealed.',
        'Stimulus against sham, targeting and the phase at each trigger are left out until it is unblinded. A response to stimuli may still show in the EEG itself, so whoever must stay blind should not compare nights.',
      ),
    warnings.length > 0 && note('warning', counted(warnings.length, 'warning'), bullets(warnings)),
  ];
}

export function opening(night: NightAnalysis): Content {
  const findings = [
    ...fromEachMeasure(night, (report, result) => report.finding?.(result, night)),
    ['Course of the night', deviations(night)],
  ];
  return [
    alerts(night),
    cards(fromEachMeasure(night, (report, result) => report.card?.(result, night)).map(([, card]) => card)),
    bullets(findings.map(([topic, finding]) => finding && html`<strong>${topic}.</strong> ${finding}`)),
  ];
}
