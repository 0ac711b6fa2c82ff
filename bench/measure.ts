import { readFileSync } from 'node:fs';

/** Linux only. */
export const peakMemory = ({ pid }) =>
  `${Math.round(/VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${pid}/status`, 'utf8'))[1] / 1024)} MiB`;
