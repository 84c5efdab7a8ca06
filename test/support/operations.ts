export const PASSWORD = 'correct horse battery';

export const CREDENTIALS = 'credentials { accessToken client uid expiry tokenType }';

export const REGISTER = `mutation ($email: String!, $password: String!, $confirmUrl: String) {
  userRegister(email: $email, password: $password, passwordConfirmation: $password, confirmUrl: $confirmUrl) {
    authenticatable { id email } ${CREDENTIALS}
  }
}`;

export const REGISTER_USER = `mutation ($input: RegisterUserInput!) {
  registerUser(input: $input) { success errors user { id email phone authenticationToken } }
}`;

export const UPDATE_USER = `mutation ($input: UserUpdateInput!) {
  userUpdate(input: $input) { user { phone updatedAt } }
}`;

export const LOGIN = `mutation ($email: String!, $password: String!) {
  userLogin(email: $email, password: $password) { authenticatable { id email } ${CREDENTIALS} }
}`;

export const LOGOUT = 'mutation { userLogout { authenticatable { email } } }';

export const CREATE_POST = `mutation ($input: PostCreateInput!) {
  postCreate(input: $input) { post { id userId title content category { name } } }
}`;

export const CONFIRM = `mutation ($token: String!, $password: String, $requireProof: Boolean) {
  confirm: userConfirmRegistrationWithToken(confirmationToken: $token, password: $password, requireProof: $requireProof) {
    authenticatable { email } ${CREDENTIALS}
  }
}`;

export const RESEND = `mutation ($email: String!) {
  userResendConfirmationWithToken(email: $email, confirmUrl: "https://airside.example/confirm") { message }
}`;

export const SEND_RESET = `mutation ($email: String!, $url: String! = "https://airside.example/reset-password") {
  userSendPasswordResetWithToken(email: $email, redirectUrl: $url) { message }
}`;

export const RESET = `mutation ($token: String!, $password: String!) {
  reset: userUpdatePasswordWithToken(resetPasswordToken: $token, password: $password, passwordConfirmation: $password) {
    authenticatable { email } ${CREDENTIALS}
  }
}`;

export const CHANGE_PASSWORD = `mutation ($password: String!, $currentPassword: String! = "${PASSWORD}") {
  userChangePassword(currentPassword: $currentPassword, password: $password, passwordConfirmation: $password) {
    authenticatable { id }
  }
}`;

export const CHANGE_EMAIL = `mutation ($email: String!, $currentPassword: String! = "${PASSWORD}") {
  userChangeEmail(currentPassword: $currentPassword, email: $email) { authenticatable { email unconfirmedEmail } }
}`;
