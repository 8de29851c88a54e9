// Loaded into a process with --require. SIGUSR2 moves its time on by half an hour, and SIGALRM stops or releases it.
const { now } = Date
let ahead = 0
let stoppedAt
Date.now = () => (stoppedAt ?? now()) + ahead
process.on('SIGUSR2', () => {
  ahead += 1_800_000
})
process.on('SIGALRM', () => {
  stoppedAt = stoppedAt ? undefined : now()
})
