import type { AdminIn } from './admin.js'

export const adminIn: AdminIn = () => undefined
