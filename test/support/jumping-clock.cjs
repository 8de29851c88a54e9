// Loaded into a process with --require. Each SIGUSR2 moves its time on by half an hour.
const { now } = Date
let ahead = 0
Date.now = () => now() + ahead
process.on('SIGUSR2', () => {
  ahead += 1_800_000
})
