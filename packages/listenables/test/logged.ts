import { Controller } from '@x/listenables'

/** A controller that notes each step of its life cycle. */
export class Logged extends Controller {
  log = []
  onInit() {
    this.log.push('init')
    this.scope.add(() => this.log.push('scope'))
  }
  onPause() {
    this.log.push('pause')
  }
  onResume() {
    this.log.push('resume')
  }
  onDispose() {
    this.log.push('dispose')
    this.notifyListeners()
  }
}
