// Loaded into a process with --require. Its time starts CLOCK_AHEAD_MS from now. SIGUSR2 moves it on by half an hour, and
// SIGALRM stops or releases it.
const { now } = Date
let ahead = Number(process.env.CLOCK_AHEAD_MS ?? 0)
let stoppedAt
Date.now = () => (stoppedAt ?? now()) + ahead
process.on('SIGUSR2', () => {
  ahead += 1_800_000
})
process.on('SIGALRM', () => {
  stoppedAt = stoppedAt ? undefined : now()
})
