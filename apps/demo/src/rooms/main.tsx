import { mount } from '../shared/mount.tsx'
import { PageHeader } from '../shared/page-header.tsx'

mount(<PageHeader current="Schedule" />)
