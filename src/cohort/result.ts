import type { AnalysisSettings } from '../analysis/settings.js';
import type { TrialAccount } from './account/account.js';
import type { NightOutcome } from './nights/run.js';
import type { Seal } from './seal.js';
import type { Design } from './statistics/design.js';
import type { ShamSource } from './statistics/responses/last-resort.js';
import type { StudyStatistics } from './statistics/statistics.js';

export interface StudyAnalysis {
  readonly name: string;
  /** Of any night. */
  readonly simulated: boolean;
  readonly settings: AnalysisSettings;
  /** Every row of the study, whether it takes part in the tests or not. */
  readonly nights: readonly NightOutcome[];
  readonly design: Design;
  readonly statistics: StudyStatistics;
  /** Of a trial whose statistics were sealed with its schedule. */
  readonly seal?: Seal | null;
  /** Of a trial that has its record beside its table. */
  readonly account?: TrialAccount | null;
  /** Where the table names unstimulated nights: those, and any others that gave virtual shams. */
  readonly shamSources?: readonly ShamSource[];
  readonly warnings: readonly string[];
}
