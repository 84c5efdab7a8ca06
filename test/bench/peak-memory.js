// Loaded into a process with --import.
import { readFileSync } from 'node:fs';

// On Linux, maxRSS is never less than the size of the parent process.
const peak = () =>
  process.platform === 'linux'
    ? /VmHWM:\s*(\d+)/.exec(readFileSync('/proc/self/status', 'utf8'))[1]
    : process.resourceUsage().maxRSS;

process.on('exit', () => console.error(`Peak memory: ${peak()} KiB`));
