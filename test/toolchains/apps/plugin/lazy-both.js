export const lazyText = 'Text that both load later';
