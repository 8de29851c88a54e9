export { autocompletion, completionStatus, startCompletion } from '@codemirror/autocomplete'
