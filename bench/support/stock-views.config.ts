import config from '../../front.config.ts'

export default { ...config, root: '../..', optimizeViews: false }
