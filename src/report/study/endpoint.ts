/** The first sentence of a study's report. */
import type { StudyAnalysis } from '../../cohort/result.js';
import type { EndpointResult } from '../../cohort/statistics/endpoint.js';
import { dayOf } from '../../core/clock.js';
import { listed, pStatement } from '../../core/wording.js';
import { controlInWords, intervalInWords, quantityName, signed, statement } from './words.js';

const NO_ENDPOINT =
  'No primary endpoint was named, so all of this report is exploratory. It can suggest what to test next, and confirms nothing.';

function originOf({ seal }: StudyAnalysis): string {
  if (!seal?.hasEndpoint) return 'named for this analysis and not sealed';
  const changed = seal.changed.length > 0 ? `, with the plan's ${listed([...seal.changed])} changed since` : '';
  return `sealed on ${dayOf(seal.utc)}${changed}`;
}

function controlsOf({ controls }: EndpointResult): string {
  const words = [...new Set(controls.map(controlInWords))];
  return words.length > 0 ? ` The control was ${listed(words)}.` : '';
}

/** Its estimate, interval and p, whether or not it holds. */
export function endpointInWords(study: StudyAnalysis): string {
  const { endpoint } = study.statistics;
  if (!endpoint) return NO_ENDPOINT;
  const { quantity, contrast, test } = endpoint;
  const title = `Primary endpoint (${originOf(study)}), ${quantityName(quantity)}`;
  if (Number.isNaN(test.p)) return `${title}${contrast ? `, ${contrast.join(' less ')}` : ''}: n/a. ${test.note}`;
  const { alpha } = study.design.plan;
  const verdict = `which ${test.p <= alpha ? 'holds' : 'does not hold'} at ${alpha}`;
  return `${title}: ${contrast?.join(' less ')} is ${signed(test.estimate?.value, quantity.unit)}${intervalInWords(test)} (${statement(test)}, ${pStatement(test.p)}), ${verdict}.${controlsOf(endpoint)}${test.note ? ` ${test.note}` : ''}`;
}
