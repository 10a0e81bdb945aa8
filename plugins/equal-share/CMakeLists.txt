plugsim_plugin()
