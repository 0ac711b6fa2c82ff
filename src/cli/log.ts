import { destination, pino, stdTimeFunctions, type Level, type Logger } from 'pino';

/** One line of JSON for each event, on standard error. A log that cannot be written does not stop the node. */
export function createLog(level: Level): Logger {
  const stream = destination({ dest: 2, sync: true }).on('error', () => undefined);
  return pino({ level, base: undefined, timestamp: stdTimeFunctions.isoTime }, stream);
}
