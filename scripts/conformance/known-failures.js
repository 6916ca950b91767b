export const knownFailure = () => undefined;
