import { DEFAULT_SETTINGS } from '../../src/analysis/settings.js';
import type { MeasuredNight } from '../../src/cohort/nights/run.js';
import type { PlanFile } from '../../src/cohort/plan.js';
import { studyTables } from '../../src/cohort/tables/tables.js';
import { designWarnings, nightWarnings } from '../../src/cohort/warnings.js';
import { findings } from '../../src/report/study/findings.js';
import { tested } from './drawn.js';

/** A drawn study's statistics, with what its user reads of them. */
export function concluded(nights: MeasuredNight[], plan: PlanFile = {}) {
  const { design, ...statistics } = tested(nights, { permutations: 200, ...plan });
  const study = { name: '', simulated: true, settings: DEFAULT_SETTINGS, nights, design, statistics, warnings: [] };
  const tables = studyTables(study);
  const table = (name: string): any[] => {
    const { header, rows } = tables.find(({ file }) => file === name)!;
    return rows.map((row) => Object.fromEntries(header.map((column, i) => [column, row[i]])));
  };
  const tests = table('tests.tsv');
  const row = (measure: string, effect: string) =>
    tests.find((one) => one.measure === measure && one.effect === effect);
  const warnings = [...nightWarnings(nights), ...designWarnings(design, statistics)].join('\n');
  return { design, ...statistics, study, table, tests, row, warnings, said: findings(study).join('\n') };
}
