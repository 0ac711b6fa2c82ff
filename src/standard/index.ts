/** XKatastrophenhilfe 1.0 as a library: validate, read and write its messages. No database, no network. */
export { CAPABILITY_BRANCHES } from './codes/capability-branches.js';
export type { CodesInForce, ListsInForce } from './codes/in-force.js';
export { codeLists, type CodeList } from './codes/lists.js';
export { differences, type Difference } from './compare.js';
export { InvalidMessageError, ValidatorError, type Finding, type FindingCode } from './findings.js';
export type { Geometry, GmlMultiPoint, GmlPoint } from './model/geometry.js';
export {
  XKAT_NAMESPACE,
  type Datensatz,
  type Hilfeleistungspotenzial,
  type Hints,
  type Message,
  type MessageType,
  type Receipt,
  type SchuetzenswerteEinrichtung,
} from './model/nachrichten.js';
export { inspect, read, validate, type Inspection, type ReadOptions, type Validation } from './read.js';
export { recordsOf } from './record.js';
export { write } from './write.js';
