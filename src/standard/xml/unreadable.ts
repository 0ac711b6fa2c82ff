import type { Problem } from '../findings.js';

/** The input cannot be taken as an XML document, so this one problem is all that can be said of it. */
export class Unreadable extends Error {
  constructor(
    readonly problem: Problem,
    readonly line: number,
  ) {
    super(problem.reason);
  }
}
