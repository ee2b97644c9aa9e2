/** The public library, described in docs/library.md. All that is exported here is kept in every later release. */

// Running a night
export { createNight } from './trial/create-night.js';
export type {
  Acknowledgement,
  Alarm,
  Night,
  NightInfo,
  NightStatus,
  OwnedNight,
  Playback,
  ShownEvent,
} from './night/night.js';
export type { NightOptions, SimulatedSleeper } from './night/options.js';
export type { NightSummary, TargetSummary, TriggerInHindsight } from './archive/tally.js';
export type { Command, Transport } from './protocol/commands.js';
export { parseProtocol, readProtocol } from './protocol/read.js';
export type { Protocol, ProtocolInput, SeededProtocol } from './protocol/schema.js';
export { type LingeringServer, type NightServer, type ServerOptions, serveNight } from './server/server.js';
export { type SocketStimulator, createSocketStimulator } from './server/stimulator.js';
export type {
  EventMessage,
  ForecastMessage,
  HelloMessage,
  NightDescription,
  ServerMessage,
  StateMessage,
  Topic,
  TriggerMessage,
} from './wire/messages.js';
export type { MontageChoice } from './montage/choose.js';
export type { Address } from './server/address.js';
export type { Request as ClientMessage } from './wire/requests.js';

// Sources and outputs
export { openAmplifier } from '../device/amplifiers/open.js';
export type { AmplifierOptions, AmplifierSource, Polarity } from '../device/amplifiers/options.js';
export { openStimulator } from '../device/stimulators/open.js';
export type { SimulatorOptions } from '../sim/settings.js';
export { type Simulator, type Truth, createSimulator } from '../sim/simulator.js';
export type { Dose, Level, Stimulator, Stimulus } from './core/stimulator.js';
export {
  type Amplifier,
  type Concern,
  type Link,
  type LoopMontage,
  type SampleBlock,
  type SampleSupply,
  type StreamInfo,
  blocksOf,
} from './core/stream.js';
export type { FaultPlan, FaultType } from '../sim/faults.js';
export type { Preset, Sleeper } from '../sim/sleeper.js';

// Operators
export { watchElectrodes } from './live/electrodes.js';
export type {
  Detection,
  ElectrodeState,
  Estimates,
  PhaseEstimate,
  PhasePoint,
  RhythmEvidence,
  SecondEstimate,
  SignalFault,
  WakingBaseline,
} from './live/estimates.js';
export { type LiveModel, readModel } from './live/model.js';
export { type EstimateOptions, estimate } from './live/pipeline.js';
export type { LoopState, LoopStep } from './protocol/decider.js';
export { type LoopSetup, closedLoop } from './protocol/loop.js';
export type { Trigger } from './protocol/scheduler.js';
export type { GivenStage } from './live/stage.js';
export type { LoopCommand } from './protocol/controls.js';
export type { Move } from './protocol/fallback.js';
export type { Gate, Guard, Hold } from './protocol/reasons.js';

// Files
export { type Input, openInput } from './input/open.js';
export type { Archive } from './archive/reader.js';
export { type Verification, verifyArchive } from './verify/verify.js';
export type { NightEvent, OutputResult, TriggerDetail } from './core/events.js';
export type {
  Annotation,
  Channel,
  ChannelKind,
  RecordedChannel,
  Recording,
  RecordingOptions,
} from './core/recording.js';
export type { Hypnogram, Stage, StageSpan } from './core/stage.js';
export { type ExportFormat, type ExportOptions, exportRecording } from './formats/export/export.js';
export type { HypnogramOptions, HypnogramReading } from './formats/hypnogram/options.js';
export { readHypnogram } from './formats/hypnogram/read.js';
export type { About } from './archive/about.js';
export type { ArchivedEvent, GapRow, LoggedCommand, StateRow } from './archive/tables.js';
export type { Choice } from './core/choice.js';
export type { Span } from './core/span.js';

// Scorings
export { type ReviewOptions, type ReviewServer, serveReview } from './review/serve.js';
export { type Agreement, agreementOf } from './scoring/agreement.js';
export type { Scoring } from './scoring/scoring.js';
export { consensusOf } from './scoring/consensus.js';
export { type ScoringCoverage, isWhole, lookedAtShare } from './scoring/coverage.js';
export { type ScoringSurvey, readScorings, saveScoring, surveyScorings } from './scoring/store.js';

// Trials
export { type Sweep, type SweepOptions, sweepProtocols } from './sweep/sweep.js';
export type { ProtocolOutcome } from './sweep/summary.js';
export { writeSweep } from './results/sweep.js';
export { allocate } from './cohort/sealing.js';
export { type TrialPlan, addSubjects } from './trial/allocate.js';
export { type Condition, stimAndSham } from './trial/conditions.js';
export { type Entered, type TrialAct, keepTrial } from './trial/acts.js';
export type { Grounds } from './trial/ledger/ledger.js';
export { type ImportOptions, type ImportedOutcomes, importOutcomes } from './trial/outcome-table.js';
export { type TrialStatus, checkTrial } from './lab/check-trial.js';
export { type Emergency, unblindVisit } from './trial/emergency.js';
export { type UnblindOptions, type Unblinded, unblind } from './trial/unblind.js';

// Analyses
export { analyzeNight } from './analysis/analyze.js';
export type { ChannelIsfs } from './analysis/isfs/result.js';
export type {
  AnalyzedChannel,
  Bouts,
  ChannelSpindles,
  EventsByPhase,
  NightAnalysis,
  Spectra,
  Spindle,
  Staging,
} from './analysis/result.js';
export type {
  AnalysisOptions,
  AnalysisSettings,
  Measure,
  Progress,
  SigmaBandChoice,
  SpindleMethod,
} from './analysis/settings.js';
export { writeAnalysis } from './results/night.js';
export { type StudyOptions, analyzeStudy } from './results/study.js';
export type { StudyAnalysis } from './cohort/result.js';
export type { Architecture } from './analysis/architecture/architecture.js';
export type { Coherence } from './analysis/coherence/coherence.js';
export type { Coupling } from './analysis/coupling/coupling.js';
export type { ChannelEventCoupling } from './analysis/event-coupling/event-coupling.js';
export type { Heart } from './analysis/heart/heart.js';
export type { ChannelSlowWaves } from './analysis/slow-waves/detect.js';
export type { SlowWave } from './analysis/slow-waves/waves.js';
export type { Stimulation } from './analysis/stimulation/stimulation.js';
export type { PlanFile, StudyPlan } from './cohort/plan.js';
export type { StudyStatistics } from './cohort/statistics/statistics.js';
export type { Test as StudyTest } from './cohort/statistics/test.js';
export type { StudyNight } from './cohort/study/study.js';

export { Failure, InputError } from './core/errors.js';
export { COMMIT, VERSION } from './core/package.js';
