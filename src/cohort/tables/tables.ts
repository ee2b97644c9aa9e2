import type { ResultTable } from '../../analysis/table.js';
import type { StudyAnalysis } from '../result.js';
import { curveTables } from './curves.js';
import { mapTables } from './maps.js';
import { nightTables } from './nights.js';
import { stimulationTables } from './stimulation.js';
import { testTables } from './tests.js';
import { trialTables } from './trial.js';

export function studyTables(study: StudyAnalysis): ResultTable[] {
  return [nightTables, mapTables, testTables, curveTables, stimulationTables, trialTables].flatMap((tables) =>
    tables(study),
  );
}
