import { watch } from 'vue';
import {
  createRouter,
  createWebHistory,
  type RouteLocationNormalized,
  type RouteLocationRaw,
  type RouteRecordRaw,
} from 'vue-router';
import AcceptInvitationPage from './account/AcceptInvitationPage.vue';
import AccountPage from './account/AccountPage.vue';
import ConfirmPage from './account/ConfirmPage.vue';
import { mustEnrol, SECURITY_PAGE } from './account/enrolment';
import ForgotPasswordPage from './account/ForgotPasswordPage.vue';
import ResetPasswordPage from './account/ResetPasswordPage.vue';
import SignInPage from './account/SignInPage.vue';
import SignUpPage from './account/SignUpPage.vue';
import UnlockPage from './account/UnlockPage.vue';
import { userId } from './api/session';
import { hasFlights, hasPosts } from './features';
import PostPage from './posts/PostPage.vue';
import PostsPage from './posts/PostsPage.vue';
import WritePage from './posts/WritePage.vue';
import ReturnPage from './sso/ReturnPage.vue';
import { RETURN_PAGE, tripNotice } from './sso/trip';

const home: RouteRecordRaw = hasFlights
  ? { path: '/', component: () => import('./fares/FaresPage.vue'), meta: { title: 'Fares' } }
  : { path: '/', redirect: hasPosts ? '/posts' : '/account' };

const postPages: RouteRecordRaw[] = [
  { path: '/posts', component: PostsPage, meta: { title: 'Posts' } },
  { path: '/posts/:id', component: PostPage, props: true, meta: { title: 'Post' } },
  { path: '/write', component: WritePage, meta: { title: 'Write', needsSession: true } },
];

// The server's features name the same paths, with `WebClient.servePages`.
export const router = createRouter({
  history: createWebHistory(),
  scrollBehavior: (to, from, saved) => saved ?? (to.path === from.path ? false : { top: 0 }),
  routes: [
    home,
    ...(hasPosts ? postPages : []),
    { path: '/account', component: AccountPage, meta: { title: 'Account', needsSession: true } },
    {
      path: SECURITY_PAGE,
      component: () => import('./security/SecurityPage.vue'),
      meta: { title: 'Security', needsSession: true },
    },
    {
      path: '/admin',
      component: () => import('./admin/AdminPage.vue'),
      meta: { title: 'Admin', needsSession: true },
    },
    { path: '/sign-in', component: SignInPage, meta: { title: 'Sign in', changesSession: true } },
    { path: RETURN_PAGE, component: ReturnPage, meta: { title: 'Sign in', changesSession: true } },
    { path: '/sign-up', component: SignUpPage, meta: { title: 'Sign up', changesSession: true } },
    { path: '/forgot-password', component: ForgotPasswordPage, meta: { title: 'Forgot password' } },
    {
      path: '/reset-password',
      component: ResetPasswordPage,
      meta: { title: 'New password', changesSession: true },
    },
    { path: '/confirm', component: ConfirmPage, meta: { title: 'Confirm', changesSession: true } },
    { path: '/unlock', component: UnlockPage, meta: { title: 'Unlock' } },
    {
      path: '/accept-invitation',
      component: AcceptInvitationPage,
      meta: { title: 'Invitation', changesSession: true },
    },
  ],
});

export function signInAndBack(
  { fullPath }: RouteLocationNormalized = router.currentRoute.value,
): RouteLocationRaw {
  return { path: '/sign-in', query: { back: fullPath } };
}

export function enrolAndBack(back: string = router.currentRoute.value.fullPath): RouteLocationRaw {
  return { path: SECURITY_PAGE, query: { back } };
}

/** Where signing in or enrolling returns to: a page of this site only. */
export function backPath(): string {
  const back = queryParameter('back');
  return /^\/(?![/\\])/.test(back) ? back : '/';
}

/** Returns from signing in, by way of enrolment if the account lacks a second factor that it must have. */
export async function goBack(): Promise<void> {
  const back = backPath();
  await router.replace((await mustEnrol()) ? enrolAndBack(back) : back);
}

export function queryParameter(name: string): string {
  const value = router.currentRoute.value.query[name];
  return typeof value === 'string' ? value : '';
}

router.beforeEach(async (to) => {
  if (!to.meta.needsSession) return true;
  if (to.path !== SECURITY_PAGE && (await mustEnrol())) return enrolAndBack(to.fullPath);
  return userId.value ? true : signInAndBack(to);
});
router.afterEach((to) => {
  document.title = `${String(to.meta.title)} · Airside`;
  tripNotice.value = '';
});

watch(userId, () => {
  if (!userId.value && router.currentRoute.value.meta.needsSession) void router.replace(signInAndBack());
});
