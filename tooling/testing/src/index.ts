export { captureUncaught } from './capture-uncaught.ts'
export { collectGarbage } from './collect-garbage.ts'
export { serve } from './serve.ts'
export { temporaryFolder } from './temporary-folder.ts'
