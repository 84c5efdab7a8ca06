// The server writes the features that it has into the page.
const tag = document.querySelector<HTMLMetaElement>('meta[name="airside-features"]');
const features = tag?.content.split(' ') ?? [];

export const hasPosts = features.includes('posts');
export const hasFlights = features.includes('flights');
